import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { afterEach, describe, expect, it, vi } from "vitest";
import { BOUNDS } from "../../src/program/bounds.js";
import { programWith } from "../../src/signatures/compiling/edited-program.js";
import plugin from "../../src/index.js";
import { lint, pluginRules } from "../support/lint.js";
import { createProgram, ROOT } from "../support/program.js";

vi.mock("../../src/signatures/compiling/edited-program.js", { spy: true });
afterEach(() => vi.clearAllMocks());

const loose = (name) => `export function ${name}(b?: Moment): [number | undefined] { return [b?.at]; }\n`;
const names = (count) => Array.from({ length: count }, (_, index) => `f${index}`);
const outcomesOf = (reports) => reports.map(({ fix, message }) => (fix ? "fixed" : message.split("because ").at(-1)));
const TOO_LARGE = expect.stringContaining("too much code to compile");

function lintIn(program, name) {
  const config = {
    ...plugin.configs.recommended,
    rules: pluginRules(),
    languageOptions: { parser, parserOptions: { programs: [program] } },
  };
  const { fileName, text } = program.getSourceFile(`${ROOT}/${name}`);
  return new Linter({ cwd: ROOT }).verify(text, config, fileName);
}

describe("the work", () => {
  it("is none for a file with no report", () => {
    expect(lint("export function f(b?: Moment): number { return b?.at ?? 0; }")).toEqual([]);
    expect(programWith).not.toHaveBeenCalled();
  });

  it("is one compilation for all the fixes of a file", () => {
    expect(outcomesOf(lint(names(10).map(loose).join("")))).toEqual(Array(10).fill("fixed"));
    expect(programWith).toHaveBeenCalledOnce();
  });

  it("is done again only once a file that it rests on has changed", () => {
    const program = createProgram({
      "library.ts": loose("f"),
      "user.ts": 'import { f } from "./library"; import { next } from "./next"; let [at] = f(now); at = next;',
      "next.ts": "export const next = 1;",
      "other.ts": "export const other = 1;",
    });
    const afterEditing = (name, text) => {
      const edited = programWith(program, new Map([[`${ROOT}/${name}`, text]]));
      vi.clearAllMocks();
      return [...outcomesOf(lintIn(edited, "library.ts")), programWith.mock.calls.length > 0];
    };
    expect(outcomesOf(lintIn(program, "library.ts"))).toEqual(["fixed"]);
    expect(afterEditing("other.ts", "export const other = 2;")).toEqual(["fixed", false]);
    expect(afterEditing("next.ts", "export const next = undefined;")).toEqual([
      expect.stringContaining("user.ts:1"),
      true,
    ]);
  });
});

describe("the fix is a suggestion", () => {
  it("past the bound on affected code, which unaffected code does not count toward", () => {
    const text = JSON.stringify("x".repeat(BOUNDS.affectedCharacters));
    expect(outcomesOf(lint(`${loose("f")}touch([f(now), ${text}]);`))).toEqual([TOO_LARGE]);
    expect(outcomesOf(lint(`${loose("f")}touch(f(now)); touch(${text});`))).toEqual(["fixed"]);
  });

  it("past that bound only where a static member can get to", () => {
    const text = JSON.stringify("x".repeat(BOUNDS.affectedCharacters));
    const clock = "export class Clock { static at(b?: Moment): [number | undefined] { return [b?.at]; } }\n";
    expect(outcomesOf(lint(`${clock}touch([Clock, ${text}]);`))).toEqual([TOO_LARGE]);
    expect(outcomesOf(lint(`${clock}touch([new Clock(), Clock.name, ${text}]);`))).toEqual(["fixed"]);
  });

  it("past the bound on mentions, with nothing compiled", () => {
    const mentions = `touch([${"held,".repeat(BOUNDS.mentions)}]);`;
    expect(outcomesOf(lint(`${loose("f")}const held = f(now); ${mentions}`))).toEqual([TOO_LARGE]);
    expect(programWith).not.toHaveBeenCalled();
  });

  it("past the bound on compilations", () => {
    const stubbed = (name) => `${loose(name)}export const ${name}Stub: typeof ${name} = () => [undefined];\n`;
    const outcomes = outcomesOf(lint(names(BOUNDS.trials).map(stubbed).join("") + loose("last")));
    expect(outcomes.at(0)).toContain("line 2 would not compile");
    expect(outcomes.at(-1)).toEqual(TOO_LARGE);
  });

  it("on a backend whose program cannot be reused", () => {
    const program = { ...createProgram(loose("f")) };
    delete program.getResolvedModule;
    const reports = lintIn(program, "file.ts");
    expect(outcomesOf(reports)).toEqual([expect.stringContaining("backend cannot compile it")]);
    expect(reports[0].suggestions).not.toEqual([]);
  });

  it("if it compiles only beside another, since an editor applies one at a time", () => {
    const reports = lint(`${loose("f")}${loose("g")}let [at] = f(now); [at] = g(now);`);
    expect(outcomesOf(reports)).toEqual([expect.stringContaining("line 3 would not compile"), "fixed"]);
  });
});

describe("what is compiled", () => {
  const large = JSON.stringify("x".repeat(BOUNDS.affectedCharacters));
  const outcomesWith = (user, library = loose("f")) => {
    const program = createProgram({
      "library.ts": library,
      "user.tsx": `import * as library from "./library";\n${user}`,
      "jsx.d.ts": "declare namespace JSX { interface Element {} interface IntrinsicElements { p: {} } }",
    });
    return outcomesOf(lintIn(program, "library.ts"));
  };
  const BROKEN = expect.stringContaining("user.tsx:2 would not compile");
  const breaking = "let [at] = library.f(now); at = undefined;";

  it.each([
    ["() => <p>{library.f(now)}</p>", "fixed"],
    ["() => { const [at] = library.f(now); if (!at) return null; return at > 1 ? <p /> : <></>; }", "fixed"],
    ["() => { const [at] = library.f(now); return at && <p />; }", TOO_LARGE],
    ["() => { const [at] = library.f(now); if (at) return at; return <p />; }", TOO_LARGE],
    ["() => { switch (library.f(now)[0]) { case undefined: return <p />; } }", TOO_LARGE],
    [`() => { ${breaking} return <p />; }`, BROKEN],
  ])("ends at a component only if it always returns markup: %s", (component, outcome) => {
    expect(outcomesWith(`const Chart = ${component}; touch([Chart, ${large}]);`)).toEqual([outcome]);
  });

  it.each([
    ["touch(() => { touch(() => { library.f(now); }); LARGE; });", "fixed"],
    [`touch(() => { touch(() => { ${breaking} }); LARGE; });`, BROKEN],
    [`export function outer() { function inner(): void { ${breaking} } return [inner, LARGE]; }`, BROKEN],
    ["moments.forEach((each) => { touch(() => { library.f(each); }); LARGE; });", TOO_LARGE],
    ["touch(() => { const read = () => library.f(now); LARGE; });", TOO_LARGE],
  ])("is only the statement around a function that hides the type: %s", (user, outcome) => {
    expect(outcomesWith(user.replace("LARGE", `touch(${large})`))).toEqual([outcome]);
  });

  it.each([
    ["touch(clock.elapsed(now));", "fixed"],
    ["let [at] = clock.elapsed(now); at = undefined;", BROKEN],
    ["const spare: Partial<typeof clock> = { elapsed: () => [undefined] };", BROKEN],
  ])("is found for a member of a class that is held in too many places to list: %s", (user, outcome) => {
    const clock = "export class Clock { private n = 0; elapsed(b?: Moment): [number | undefined] { return [b?.at]; } }";
    const holders = `touch([${"clock,".repeat(BOUNDS.mentions)}]);`;
    expect(outcomesWith(`const clock = new library.Clock(); ${holders} ${user}`, clock)).toEqual([outcome]);
  });
});

describe("an error that was there before", () => {
  it.each(["const text: string = f(now)[0];", "f(now, 1);", 'f("now");', "missing(f(now));"])(
    "does not hold the fix back: %s",
    (user) => expect(outcomesOf(lint(loose("f") + user))).toEqual(["fixed"]),
  );

  it("does not hide a new one on its line", () => {
    const [outcome] = outcomesOf(lint(`${loose("f")}let [at] = f(now); missing(); at = undefined;`));
    expect(outcome).toContain("line 2 would not compile: Type 'undefined' is not assignable");
  });
});
