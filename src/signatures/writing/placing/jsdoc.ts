import ts from "typescript";
import { isFunctionValue } from "../../../program/syntax/nodes.js";
import { usersOptionsFor } from "../../compiling/edited-program.js";
import type { Parameter } from "../parameters.js";
import type { Scope } from "../scope.js";
import type { Signature } from "../signature.js";
import { type Edit, Unwritable } from "../type-text.js";

/** Whether the compiler checks a JavaScript file, and so its author cares for its types. */
export function isCheckedJavaScript(program: ts.Program, file: ts.SourceFile): boolean {
  const pragma = /@ts-(no)?check\b/.exec(file.text.slice(0, file.getStart()));
  return pragma ? !pragma[1] : !!usersOptionsFor(program).checkJs;
}

/** A comment with an `@overload` tag for each signature, above the one that types the implementation. */
export function declareInJsDoc({ fn, layout }: Scope, signatures: readonly Signature[]): Edit[] {
  // The compiler ignores the tag on an arrow function.
  if (isFunctionValue(fn)) throw new Unwritable();
  const lineBreak = layout.newline + layout.indent;
  const shared = ts
    .getJSDocTags(fn)
    .filter(({ tagName }) => ["template", "this", "deprecated"].includes(tagName.text))
    .map((tag) => tag.getText().replace(/[\s*]+$/, ""));
  const comments = signatures.map(({ parameters, result }) => {
    const tags = [...shared, "@overload", ...parameters.map(parameterTag), `@returns {${oneLine(result)}}`];
    return ["/**", ...tags.map((tag) => ` * ${tag}`), " */", ""].join(lineBreak);
  });
  const start = fn.getStart(undefined, true);
  return [{ start, end: start, text: comments.join("") }];
}

function parameterTag({ name, type, isOptional, isRest }: Parameter): string {
  // The compiler takes `{...number}` in an overload for a single argument.
  if (isRest) throw new Unwritable();
  return `@param {${oneLine(type)}} ${isOptional ? `[${name}]` : name}`;
}

/** The doc comment of a member would end the comment that its type is in. */
function oneLine(type: string): string {
  return type.replace(/\/\*[^]*?\*\//g, "").replace(/\s*\n\s*/g, " ");
}
