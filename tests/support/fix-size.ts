import ts from "typescript";

const lengthOf = (code) => code.replace(/\/\*[^]*?\*\/|\/\/.*/g, "").replace(/\s+/g, " ").length;

/** The signature fixes that add more than three times the function's own signature, plus 300 characters. */
export function oversizedFixes(files, reports) {
  return reports
    .filter(({ rule, fix }) => rule === "prefer-precise-signature" && fix)
    .flatMap(({ file, line, column, fix }) => {
      const source = ts.createSourceFile(file, files[file].replace(/^\uFEFF/, ""), ts.ScriptTarget.Latest, true);
      const name = source.getPositionOfLineAndCharacter(line - 1, column - 1);
      // The report is at the function's name, so its body is the first one that starts after that.
      const bodyIn = (node) =>
        ts.isFunctionLike(node) && node.body?.pos > name ? node.body : ts.forEachChild(node, bodyIn);
      const budget = 3 * lengthOf(source.text.slice(name, bodyIn(source).pos)) + 300;
      const added = lengthOf(fix.text) - lengthOf(source.text.slice(...fix.range));
      return added > budget ? `${file}:${line} adds ${added} characters, and its budget is ${budget}` : [];
    });
}
