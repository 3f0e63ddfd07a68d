// A shape lists what lies around a result, from the outside in: `["promise", "list"]` is a `Promise<Loaded[]>`.
// A scope gathers the `lines` that must run before an expression, and the `names` that hold a result in some shape.

const LAYERS = {
  list: (type) => `${type}[]`,
  holder: (type) => `{ inner: ${type} }`,
  pair: (type) => `[${type}, ${type}]`,
  promise: (type) => `Promise<${type}>`,
};

export const typeOf = (shape) => shape.reduceRight((type, layer) => LAYERS[layer](type), "Loaded");

export const isSameShape = (left, right) => left.join() === right.join();

export const newName = (scope, prefix) => `${prefix}${scope.newId()}`;

/** The lines of an inner scope, followed by the statement that `finish` makes in it. */
export function block(scope, changes, finish) {
  const inner = { ...scope, lines: [], names: [...scope.names], ...changes };
  const last = finish(inner);
  return `{ ${[...inner.lines, last].join(" ")} }`;
}

/** An arrow function that yields the expression which `make` makes in it. */
export function arrow(scope, parameters, make, changes = {}) {
  const inner = { ...scope, lines: [], names: [...scope.names], isAsync: false, ...changes };
  const result = make(inner);
  const body = inner.lines.length > 0 ? `{ ${inner.lines.join(" ")} return ${result}; }` : `(${result})`;
  return `${inner.isAsync ? "async " : ""}(${parameters}) => ${body}`;
}

/** A scope at the top of the module, which sees none of the names of a function. */
export const atTop = (scope) => ({ ...scope, lines: scope.declarations, names: scope.constants, isAsync: false });

/** Notes that a name holds a result, so that later code may use it again or write through it. */
export function known(scope, name, shape) {
  scope.names.push({ name, shape });
  return name;
}

export function constant(scope, text, shape) {
  const name = newName(scope, "v");
  // The inferred type of a literal would be no tuple, or leave no room for the output.
  const isInferred = /^\w+\(/.test(text) && text.endsWith(")") && scope.tape.oneIn(2) && !shape.includes("pair");
  scope.lines.push(`const ${name}${isInferred ? "" : `«: ${typeOf(shape)}»`} = ${text};`);
  return known(scope, name, shape);
}
