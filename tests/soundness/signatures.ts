/** What a key can hold: the arguments that switch it on, and other expressions of its type. */
const PAYLOADS = [
  { type: "Thing", on: ["thing()"], others: [] },
  { type: "Thing", on: ["thing()"], others: [] },
  { type: "string", on: ['"text"', '""'], others: ["text()"] },
  { type: "number", on: ["1", "0"], others: ["count()"] },
  { type: "(() => Val)", on: ["thing", "perhaps"], others: [] },
  { type: "boolean", on: ["true", "false"], others: ["coin()"] },
  { type: "boolean", on: ["true", "false"], others: ["coin()"] },
];

const ABSENCES = [
  { isOptional: true, off: [] },
  { isOptional: true, off: [] },
  { isOptional: false, off: ["undefined"] },
  { isOptional: false, off: ["null"] },
  { isOptional: true, off: ["null"] },
  { isOptional: false, off: ["null", "undefined"] },
];

export const RESULT_TYPES = { whole: "Val", property: "Box", element: "Pair" };

function generateKey(tape, name, style) {
  const payload = tape.pick(PAYLOADS);
  const isFlag = payload.type === "boolean";
  const { isOptional, off } = isFlag && tape.oneIn(3) ? { isOptional: false, off: [] } : tape.pick(ABSENCES);
  const hasDefault = isOptional && style !== "object" && (isFlag || off.length > 0) && tape.oneIn(2);
  const fallback = hasDefault ? tape.pick([...payload.on, ...off]) : undefined;
  const values = [...payload.on, ...off, ...(isOptional ? ["undefined"] : [])];
  return {
    name,
    reference: style === "object" ? `options.${name}` : name,
    type: [payload.type, ...off].join(" | "),
    payload: payload.type,
    isOptional,
    fallback,
    values,
    assignable: [...values.filter((value) => !hasDefault || value !== "undefined"), ...payload.others],
  };
}

/** One or two keys, as parameters or as the properties of an options object. */
export function generateKeys(tape) {
  const style = tape.pick(["positional", "positional", "object", "destructured"]);
  const keys = ["j", "k"].slice(tape.oneIn(3) ? 0 : 1).map((name) => generateKey(tape, name, style));
  if (style === "positional") keys.sort((left, right) => left.isOptional - right.isOptional);
  const mayOmitOptions = style !== "positional" && keys.every((key) => key.isOptional) && tape.oneIn(2);
  return { style, keys, mayOmitOptions };
}

export function parameterList({ style, keys, mayOmitOptions }) {
  const initializer = (key) => (key.fallback ? ` = ${key.fallback}` : "");
  if (style === "positional") {
    return keys
      .map((key) => `${key.name}«${key.isOptional && !key.fallback ? "?" : ""}: ${key.type}»${initializer(key)}`)
      .join(", ");
  }
  const binding = style === "object" ? "options" : `{ ${keys.map((key) => key.name + initializer(key)).join(", ")} }`;
  const members = keys.map((key) => `${key.name}${key.isOptional ? "?" : ""}: ${key.type}`);
  return `${binding}«: { ${members.join("; ")} }»${mayOmitOptions ? " = {}" : ""}`;
}

/** The arguments that give each key its value. With `omit`, an optional `undefined` is left out. */
export function argumentList({ style, keys, mayOmitOptions }, values, omit) {
  const isOmitted = (index) => omit && keys[index].isOptional && values[index] === "undefined";
  if (style === "positional") return values.slice(0, values.findLastIndex((_, at) => !isOmitted(at)) + 1).join(", ");
  const properties = keys.flatMap((key, index) => (isOmitted(index) ? [] : `${key.name}: ${values[index]}`));
  return properties.length === 0 && mayOmitOptions ? "" : `{ ${properties.join(", ")} }`;
}

/** Every way to call a function, with the value that each key gets. */
export function everyCall(inputs) {
  const combinations = inputs.keys.reduce(
    (partial, key) => partial.flatMap((values) => key.values.map((value) => [...values, value])),
    [[]],
  );
  return combinations.flatMap((values) =>
    [...new Set([false, true].map((omit) => argumentList(inputs, values, omit)))].map((text) => ({ text, values })),
  );
}
