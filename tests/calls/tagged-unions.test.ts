import { expect, it } from "vitest";
import { callReports } from "../support/lint.js";

const TYPES = `type Success = { ok: true; value: string };
type Failure = { ok: false; error: string };
const succeed = (value: string): Success | Failure => ({ ok: true, value });
const refuse = (error: string): Success | Failure => ({ ok: false, error });`;

it.each([
  'return strict ? { ok: false, error: "no" } : { ok: true, value: text };',
  'if (strict) return { ok: false, error: "no" }; const result = { ok: true as const, value: text }; return result;',
  'return strict ? refuse("no") : succeed(text);',
])("tells the members of a tagged union apart in { %s }", (body) => {
  const wrongCasts = (use) =>
    callReports(
      `${TYPES} function parse(text: string, strict?: boolean): Success | Failure { ${body} } touch(${use});`,
    ).filter((report) => !report.startsWith("looseSignature"));
  expect(wrongCasts('parse("a", true) as Success')).toHaveLength(1);
  expect(wrongCasts('parse("a") as Failure')).toHaveLength(1);
  expect(wrongCasts('parse("a", true) as Failure')).toEqual([]);
  expect(wrongCasts('parse("a") as Success')).toEqual([]);
});
