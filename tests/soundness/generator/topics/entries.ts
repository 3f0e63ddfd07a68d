import { keyTest } from "../expressions.js";
import { effect, returnOf } from "../statements.js";
import { FORMS } from "../results.js";

const name = (tape) => tape.pick(["id", "id", "id", '"a"', "other"]);

/** The ways to ask for, read, write and remove one entry. */
function entry({ tape }) {
  const key = name(tape);
  const slot = key === '"a"' && tape.oneIn(2) ? "env.a" : `env[${key}]`;
  return tape.oneIn(2)
    ? {
        has: `byId.has(${key})`,
        read: `byId.get(${key})«!»`,
        write: `byId.set(${key}, thing());`,
        remove: tape.pick([`byId.delete(${key});`, "byId.clear();", 'lookup().delete("a");']),
      }
    : {
        has: tape.pick([slot, slot, `${slot} !== undefined`, `${key} in env`]),
        read: slot,
        write: `${slot} = thing();`,
        remove: tape.pick([`delete ${slot};`, "delete table().a;"]),
      };
}

function interference(scope) {
  const { write, remove } = entry(scope);
  return scope.tape.pick([write, remove, remove, "disturb();", 'other = "b";']);
}

/** Reads by index and from a map, which may miss unless the same entry was just checked. */
export const entries = {
  name: "entries",
  locals: () => 'const env = table(), byId = lookup(), id«: string» = "a"; let other«: string» = "a";',
  leaf: (scope) => entry(scope).read,
  condition: (scope) => entry(scope).has,
  effect: interference,
  value(scope) {
    const { has, read } = entry(scope);
    return `(${has} ? ${read} : thing())`;
  },
  ending(scope) {
    const { tape, form } = scope;
    const { has, read, write, remove } = entry(scope);
    const check = `if (${keyTest(scope)} && !(${has})) ${tape.pick(["throw new Error();", write])}`;
    const between = tape.pick([
      () => "",
      () => "",
      () => remove,
      () => remove,
      () => interference(scope),
      () => effect(scope),
    ])();
    return `${check} ${between} ${returnOf(scope, FORMS[form].holding(read))}`;
  },
};
