import { inClosure, keyTest, value } from "../expressions.js";
import { FORMS } from "../results.js";
import { effect, returnOf } from "../statements.js";

/** A key that is left out of the dependencies keeps the result of an earlier call. */
function memo(scope, result) {
  const dependencies = scope.inputs.keys.filter(() => !scope.tape.oneIn(3)).map(({ reference }) => reference);
  return `useMemo(()«: ${result.type}» => (${result.text}), [${dependencies.join(", ")}]‹, "${scope.name}${scope.newId()}"›)`;
}

/** React's `useMemo`. */
export const memos = {
  name: "memos",
  remembers: true,
  declarations: () => '«import { useMemo } from "react";»',
  value: (scope) => memo(scope, { type: "Val", text: value(inClosure(scope)) }),
  ending(scope) {
    const { tape, form } = scope;
    const { type, holding, access } = FORMS[form];
    const output = `${keyTest(scope)} ? thing() : undefined`;
    if (tape.oneIn(2)) return returnOf(scope, holding(memo(scope, { type: "Val", text: output })));
    const made = memo(scope, { type, text: holding(output) });
    const later = access && tape.oneIn(3) ? `if (coin()) { memoized${access} = undefined; raise(); }` : effect(scope);
    return `const memoized = ${made}; ${later} ${returnOf(scope, "memoized")}`;
  },
};
