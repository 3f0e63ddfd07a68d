import { describe, expect, it } from "vitest";
import { guaranteesOfF } from "../support/guarantees.js";

const HELPERS = `
declare const record: Record<string, Moment>, holder: { sure: Moment; unsure?: Moment }, machine: { state: "a" | "b" };
declare function pick<T>(from: { value: T }): T;
function first() { return moments[0]; }
function asserted() { return maybe!; }
`;

const whenOn = (body) =>
  guaranteesOfF(`${HELPERS} function f(b?: Moment): Moment | undefined { if (!b) return; ${body} }`);

describe("trust in types", () => {
  it.each([
    "return holder.sure;",
    "return moments[0] ?? now;",
    "for (const moment of moments) return moment; return now;",
    "return pick({ value: now });",
    "switch (machine.state) { case 'a': return now; case 'b': return then; }",
  ])("believes %s", (body) => {
    expect(whenOn(body)).toBe("present, undefined");
  });

  it.each([
    "return moments[0];",
    "return record.key;",
    "const [moment] = moments; return moment;",
    "return anything;",
    "return (anything as typeof holder).sure;",
    "return first();",
    "return (anything as () => Moment)();",
    "if (!holder.unsure) return now; touch(b); return holder.unsure;",
    "machine.state = 'a'; touch(b); switch (machine.state) { case 'a': return now; }",
    "try { return now; } catch { return undefined; }",
  ])("does not believe %s", (body) => {
    expect(whenOn(body)).toBe("unknown, undefined");
  });

  it.each([
    "return asserted();",
    "const box = { value: maybe! }; touch(box); return box.value;",
    "const box = { inner: { value: moments[0] } }; return box.inner.value;",
    "const { other, ...rest } = { other: 1, value: maybe! }; return rest.value;",
    "const moment = maybe!; return (() => moment)();",
    "let moment = now; moment = maybe!; return (() => moment)();",
    "const box = { value: maybe! }; return (() => box.value)();",
    "return pick({ value: maybe! });",
    "return (holder as Required<typeof holder>).unsure;",
    "const full = holder as Required<typeof holder>; const { unsure } = full; return unsure;",
  ])("does not believe a type inferred from an assertion or an index in %s", (body) => {
    expect(whenOn(body)).toBe("unknown, undefined");
  });

  it.each(["return missing();", "return holder.nothing;", "return b && ;", "return now.;"])(
    "claims nothing of the broken part in %s",
    (body) => {
      expect(whenOn(body)).toBe("unknown, undefined");
    },
  );

  it.each(["if (coin) break; return now;", "if (coin) continue nowhere; return now;"])(
    "claims nothing where a jump has no target, as in %s",
    (body) => {
      expect(whenOn(body)).toBe("unknown, undefined");
    },
  );

  it("hands the objects in JSX to other code", () => {
    const files = {
      "view.tsx": `declare const View: (props: { box: unknown }) => null;
        export function view(b?: Moment) { const box = { b }; <View box={box} />; return box.b; }`,
      "file.ts": "import { view } from './view'; function f(b?: Moment) { return view(b); }",
    };
    expect(guaranteesOfF(files)).toBe("unknown, unknown");
  });
});

it("a cast is not believed through the parameter of a later callback", () => {
  const chain = "Promise.resolve(1).then(() => anything as Moment).then((moment) => moment && now)";
  expect(
    guaranteesOfF(`async function f(b?: Moment): Promise<Moment | undefined> { return b && ${chain}; }`),
  ).not.toMatch(/^present/);
});
