import ts from "typescript";
import { lineAt, type Project } from "./project.js";

export interface CompileError {
  readonly file: string;
  readonly line: number;
  readonly code: number;
  readonly message: string;
}

export function compileErrorsOf({ folder, program, files }: Project): CompileError[] {
  return [...files].flatMap(([name, file]) =>
    [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ start, code, messageText }) => ({
        file: name,
        line: lineAt(file, start ?? 0),
        code,
        // Some messages hold absolute paths, which differ between the copies.
        message: ts.flattenDiagnosticMessageText(messageText, " ").replaceAll(folder.replaceAll("\\", "/"), "."),
      }),
    ),
  );
}

/** Equal for two sources that emit the same JavaScript, apart from layout, comments and needless parentheses. */
export function emittedShapeOf({ fileName, text }: ts.SourceFile): string {
  const { outputText } = ts.transpileModule(text, {
    fileName,
    compilerOptions: {
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      jsx: ts.JsxEmit.Preserve,
      removeComments: true,
    },
  });
  return shapeOf(ts.createSourceFile("emitted.jsx", outputText, ts.ScriptTarget.ESNext, true));
}

/** The nesting keeps what parentheses meant, except where they end an optional chain, so chains are marked. */
function shapeOf(node: ts.Node): string {
  if (ts.isParenthesizedExpression(node)) return shapeOf(node.expression);
  if (node.kind === ts.SyntaxKind.OpenParenToken || node.kind === ts.SyntaxKind.CloseParenToken) return "";
  const children = node.getChildren();
  const content = children.length > 0 ? children.map(shapeOf).join("") : JSON.stringify(node.getText());
  return `[${node.kind}${ts.isOptionalChain(node) ? "?" : ""} ${content}]`;
}
