import { isTypeReference } from "ts-api-utils";
import ts from "typescript";
import type { Holder } from "../../analysis/program/callees.js";
import { isGeneric, isUntyped, nonNullishMembers, typeAt } from "../../analysis/program/types.js";
import type { Obstacle } from "./obstacles.js";

/** A legacy decorator sees the overloads, so a function type of its own making must still fit them. */
export function decoratorObstacle(program: ts.Program, holder: Holder): Obstacle | undefined {
  if (ts.isMethodDeclaration(holder) && !program.getCompilerOptions().experimentalDecorators) return undefined;
  const decorators = ts.canHaveDecorators(holder) ? ts.getDecorators(holder) : undefined;
  const checker = program.getTypeChecker();
  const node = decorators?.find((decorator) =>
    typeAt(program, decorator.expression)
      .getCallSignatures()
      .some((signature) => {
        const types = [
          signature.getReturnType(),
          ...signature.parameters.map((parameter) => checker.getTypeOfSymbol(parameter)),
        ].flatMap(nonNullishMembers);
        const parts = types.flatMap((type) => [type, ...(isTypeReference(type) ? checker.getTypeArguments(type) : [])]);
        return parts.some(
          (part) => !isGeneric(part) && part.getCallSignatures().some((call) => !isUntyped(call.getReturnType())),
        );
      }),
  );
  return node && { why: "decorated", node };
}
