import fs from "node:fs";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "../..");
export const read = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");

/** Each code block of a language, with the heading above it and the options in its fence. */
export function examplesIn(page, language = "ts") {
  const text = read(page);
  const blocks = new RegExp(`^\`\`\`${language}(?: options='(.*)')?\\n([^]*?)^\`\`\``, "gm");
  return [...text.matchAll(blocks)].map(({ 1: options, 2: code, index }) => ({
    heading: text
      .slice(0, index)
      .match(/^#+ .*/gm)
      .at(-1),
    options: options ? [JSON.parse(options)] : [],
    code,
  }));
}

/** The ESLint config that a section of the manual shows. */
export function configUnder(page, title) {
  return examplesIn(page, "js").find(({ heading }) => heading.endsWith(`# ${title}`)).code;
}

export const markedLines = (code) =>
  code.split("\n").flatMap((line, index) => (line.includes("// reported") ? index + 1 : []));
