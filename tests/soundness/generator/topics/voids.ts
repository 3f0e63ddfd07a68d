import { keyTest } from "../expressions.js";
import { returnOf } from "../statements.js";

/** Results that may be `void`. What is declared to return `void` may return anything. */
export const voids = {
  name: "voids",
  form: "whole",
  mayBeVoid: true,
  ending(scope) {
    const { tape, isPromised, isAsync } = scope;
    const others = isPromised && !isAsync ? [] : ["", "", "return;"];
    const off = tape.pick([...others, returnOf(scope, "act()"), returnOf(scope, "void act()")]);
    return `if (${keyTest(scope)}) ${returnOf(scope, "thing()")} ${off}`;
  },
};
