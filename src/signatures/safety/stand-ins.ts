import ts from "typescript";
import { holderOf, type Holder } from "../../analysis/program/callees.js";
import { substituteFor } from "../../analysis/program/members.js";
import { namesInProgram } from "../../analysis/program/names.js";
import { callOf, isImplementation, propertyNameText, valueParameters } from "../../analysis/program/syntax.js";
import { typeAt } from "../../analysis/program/types.js";
import { usagesOf } from "../../analysis/program/usages.js";

/** Code that takes the place of a function, and so would have to match its narrower type. */
export function standInFor(program: ts.Program, holder: Holder): ts.Node | undefined {
  if (ts.isExportAssignment(holder)) return undefined;
  return substituteFor(program, holder)?.node ?? spyOn(program, holder) ?? lookAlike(program, holder);
}

/** `spyOn(object, "name")` and its like hand out a stub that has the function's type. */
function spyOn(program: ts.Program, holder: Exclude<Holder, ts.ExportAssignment>): ts.Node | undefined {
  const text = holder.name && propertyNameText(holder.name);
  return namesInProgram(program, text ?? "").find((name) => {
    const call = name.parent;
    const owner =
      ts.isStringLiteral(name) && ts.isCallExpression(call) && call.arguments[1] === name
        ? call.arguments[0]
        : undefined;
    const property = owner && typeAt(program, owner).getProperty(name.text);
    const target =
      property && property.flags & ts.SymbolFlags.Alias
        ? program.getTypeChecker().getAliasedSymbol(property)
        : property;
    return target?.declarations?.includes(holder);
  });
}

/** A value of some interface with the same method, where an instance of the class is expected. */
function lookAlike(program: ts.Program, member: Exclude<Holder, ts.ExportAssignment>): ts.Node | undefined {
  const text = member.name && propertyNameText(member.name);
  if (text === undefined || !ts.isClassDeclaration(member.parent)) return undefined;
  if (!namesInProgram(program, text).some(({ parent }) => ts.isTypeElement(parent))) return undefined;
  return usagesOf(program, member.parent)
    .flatMap(({ parent }) => (ts.isTypeReferenceNode(parent) ? valuesGivenTo(program, parent.parent) : []))
    .find((value) => typeAt(program, value).getProperty(text)?.declarations?.every(ts.isTypeElement));
}

function valuesGivenTo(program: ts.Program, place: ts.Node): ts.Expression[] {
  if (ts.isVariableDeclaration(place) || ts.isPropertyDeclaration(place))
    return place.initializer ? [place.initializer] : [];
  if (!ts.isParameter(place)) return [];
  const index = valueParameters(place.parent).indexOf(place);
  const callee = isImplementation(place.parent) ? holderOf(place.parent) : place.parent;
  return (callee ? usagesOf(program, callee) : []).flatMap((usage) => callOf(usage)?.arguments[index] ?? []);
}
