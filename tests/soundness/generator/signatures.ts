/** What a key can hold: the arguments that switch it on, and other expressions of its type. */
const PAYLOADS = [
  { type: "Thing", on: ["thing()"], others: [] },
  { type: "Thing", on: ["thing()"], others: [] },
  { type: "string", on: ['"text"', '""'], others: ["text()"] },
  { type: "number", on: ["1", "0"], others: ["count()"] },
  { type: "(() => Val)", on: ["thing", "perhaps"], others: [] },
  { type: "boolean", on: ["true", "false"], others: ["coin()"] },
  { type: "boolean", on: ["true", "false"], others: ["coin()"] },
  ...[
    { type: '"a" | "b" | "c"', on: ['"a"', '"b"', '"c"'], others: ["mode()"] },
    { type: "Level", on: ["Level.Low", "Level.Middle", "Level.High"], others: [] },
    { type: "Tone", on: ["Tone.Soft", "Tone.Loud"], others: [] },
  ].map((payload) => ({ ...payload, isMode: true })),
];

const ABSENCES = [
  { isOptional: true, off: [] },
  { isOptional: true, off: [] },
  { isOptional: false, off: ["undefined"] },
  { isOptional: false, off: ["null"] },
  { isOptional: true, off: ["null"] },
  { isOptional: false, off: ["null", "undefined"] },
];

function generateKey(tape, name, style) {
  const payload = tape.pick(PAYLOADS);
  const needsNoAbsence = payload.type === "boolean" || payload.isMode;
  const { isOptional, off } = needsNoAbsence && tape.oneIn(3) ? { isOptional: false, off: [] } : tape.pick(ABSENCES);
  const hasDefault = isOptional && style !== "object" && (needsNoAbsence || off.length > 0) && tape.oneIn(2);
  const fallback = hasDefault ? tape.pick([...payload.on, ...off]) : undefined;
  const values = [...payload.on, ...off, ...(isOptional ? ["undefined"] : [])];
  return {
    name,
    reference: style === "object" ? `options.${name}` : name,
    type: [payload.type, ...off].join(" | "),
    payload: payload.type,
    on: payload.on,
    isMode: !!payload.isMode,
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
  return `${binding}«: ${optionsType(keys)}»${mayOmitOptions ? " = {}" : ""}`;
}

export const declarationOf = (key) => `${key.name}${key.isOptional ? "?" : ""}: ${key.type}`;

export const optionsType = (keys) => `{ ${keys.map(declarationOf).join("; ")} }`;

/** The type of all that can be passed for a key. */
export const argumentType = (key) => (key.isOptional ? `${key.type} | undefined` : key.type);

/** An argument whose type says nothing or hides a miss, though its value is one that the key takes. */
export function untrustedArgument(tape, key) {
  const mayMiss = key.values.includes("undefined") && tape.oneIn(2);
  return mayMiss
    ? `([${tape.pick(key.on)}]« as (${key.payload})[]»)[count()]`
    : `untypedEither(${tape.pick(key.values)}, ${tape.pick(key.values)})`;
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
