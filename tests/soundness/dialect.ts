// Generated code is written once for both readers: the compiler alone sees «this», and the runtime alone ‹this›.

export const asTypeScript = (text) => text.replace(/‹[^›]*›|[«»]/g, "");

export const asJavaScript = (text) => text.replace(/«[^»]*»|[‹›]/g, "");

/** Hands the value of each expression, given by its range in the TypeScript, to `probe` when the code runs. */
export function withProbes(text, ranges) {
  const outermostFirst = ranges.map((range, id) => ({ ...range, id })).sort((left, right) => right.end - left.end);
  let offset = 0;
  let isCompilerOnly = false;
  const forRuntime = (code) => code && (isCompilerOnly ? `»‹${code}›«` : `‹${code}›`);
  return text.replace(/‹[^›]*›|[^]/g, (piece) => {
    if (piece === "«" || piece === "»") isCompilerOnly = piece === "«";
    if (/^[«»‹]/.test(piece)) return piece;
    const opening = outermostFirst.filter(({ start }) => start === offset).map(({ id }) => `probe(${id}, `);
    offset++;
    const closing = outermostFirst.filter(({ end }) => end === offset).map(() => ")");
    return forRuntime(opening.join("")) + piece + forRuntime(closing.join(""));
  });
}
