import { anyKey, keyTest, value } from "./expressions.js";
import { returnOf } from "./statements.js";

/**
 * The forms that a result takes. Callers and overloads are about the last of a form's `members`: `access` reads it,
 * `holding` makes a result with a value there, and `typeHolding` does the same for a type.
 */
export const FORMS = {
  whole: { type: "Val", members: [undefined], access: "", holding: (output) => output, typeHolding: (type) => type },
  property: {
    type: "Box",
    members: ["e", "d"],
    access: ".d",
    holding: (output) => `{ d: ${output} }`,
    typeHolding: (type) => `{ d: ${type}; e?: Val }`,
  },
  element: {
    type: "Pair",
    members: ["0", "1"],
    access: "[1]",
    holding: (output) => `[thing(), ${output}]`,
    typeHolding: (type) => `[Val, ${type}]`,
  },
  context: {
    type: "Context",
    members: ["map"],
    access: ".map",
    holding: (output) => `{ code: "", map: ${output} }`,
    typeHolding: (type) => `{ code: string; map: ${type} }`,
  },
  union: { members: [undefined], access: "" },
};

export function returnTypeOf({ form, shapes, isPromised, mayBeVoid }, type = FORMS[form].type ?? shapes.join(" | ")) {
  const settled = mayBeVoid && type === "Val" ? "Present | null | void" : type;
  return isPromised ? `Promise<${settled}>` : settled;
}

/** An ending that makes the result follow a key, which few bodies do by chance, and without which nothing is reported. */
export function keyedReturn(scope) {
  const { tape, form } = scope;
  const inner = { ...scope, depth: 1 };
  const test = keyTest(scope);
  const { holding } = FORMS[form];
  const [on, off] = ["thing()", "undefined"].map((usual) => (tape.oneIn(5) ? value(inner) : usual));
  const [whenOn, whenOff] = [on, off].map((output) => returnOf(scope, holding(output)));
  const deadEnds = ["refuse();", "const refused = refuse();", "void refuse();", `validate(!(${test}));`];
  return tape.weighted([
    [3, () => returnOf(scope, holding(`(${test} ? ${on} : ${off})`))],
    [3, () => `if (${test}) ${whenOn} ${whenOff}`],
    [4, () => `if (coin()) { ${tape.pick(deadEnds)} ${whenOff} } if (${test}) ${whenOn} ${whenOff}`],
    [1, () => exhaustiveSwitch(scope, whenOn, whenOff)],
    [1, () => `if (${test}) x = ${on}; ${returnOf(scope, holding("x"))}`],
    [form === "property" && 2, () => `if (${test}) o.d = ${on}; ${returnOf(scope, "o")}`],
  ]);
}

/** Every member of a mode or flag has a case, so only a key that is off gets to the `default`. */
function exhaustiveSwitch(scope, whenOn, whenOff) {
  const { reference, on, isMode, payload } = anyKey(scope);
  if (!isMode && payload !== "boolean")
    return `switch (${reference}) { case undefined: case null: ${whenOff} default: ${whenOn} }`;
  return `switch (${reference}) { ${on.map((member) => `case ${member}:`).join(" ")} ${whenOn} default: ${whenOff} }`;
}
