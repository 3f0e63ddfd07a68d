export interface Generated {
  readonly source: string;
  /** How many functions `prefer-precise-signature` should report. */
  readonly keyedFunctions: number;
  /** A second file of the program, which is not linted. */
  readonly elsewhere?: string;
}

export interface Dimension {
  readonly name: string;
  /** The small size. */
  readonly size: number;
  readonly generate: (size: number) => Generated;
  /** How the time should grow, if not in step with the size. */
  readonly growth?: "none";
}

/** Where one function is too quick to time, the program holds this many at both sizes. */
const COPIES = 20;

export const DIMENSIONS: readonly Dimension[] = [
  { name: "functions", size: 200, generate: (size) => copies(size, keyedFunction) },
  { name: "callers", size: 300, generate: callers },
  { name: "branches", size: 100, generate: (size) => copies(COPIES, (name) => branches(name, size)) },
  { name: "keys", size: 6, generate: (size) => copies(COPIES, (name) => keys(name, size)) },
  { name: "members of a mode", size: 6, generate: (size) => copies(COPIES, (name) => modeMembers(name, size)) },
  { name: "nested loops", size: 5, generate: (size) => copies(COPIES, (name) => nestedLoops(name, size)) },
  { name: "depth of delegation", size: 200, generate: delegation },
  { name: "unrelated uses of a name", size: 600, generate: commonName, growth: "none" },
];

function repeat(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join("\n");
}

function copies(count: number, write: (name: string) => string): Generated {
  return { source: repeat(count, (index) => write(`measure${index}`)), keyedFunctions: count };
}

function tupleFunction(name: string, body: string): string {
  return `export function ${name}(value: number, other?: Date): [number, number | undefined] {\n${body}\n}`;
}

function keyedFunction(name: string): string {
  return tupleFunction(name, "return [value, other ? other.getTime() - value : undefined];");
}

function callers(size: number): Generated {
  const calls = repeat(
    size,
    (index) => `export function caller${index}(date: Date): number {\nreturn measure(${index}, date)[1]!;\n}`,
  );
  return { source: `${keyedFunction("measure")}\n${calls}`, keyedFunctions: 1 };
}

function branches(name: string, size: number): string {
  return tupleFunction(
    name,
    `let difference = other?.getTime();
${repeat(size, (index) => `if (value % ${index + 2} === 0) difference = other ? ${index} : undefined;`)}
return [value, difference];`,
  );
}

/** Each key decides an output of its own. */
function keys(name: string, size: number): string {
  return `export function ${name}(options: {
${repeat(size, (index) => `key${index}?: Date;`)}
}): {
${repeat(size, (index) => `output${index}: number | undefined;`)}
} {
return {
${repeat(size, (index) => `output${index}: options.key${index} ? options.key${index}.getTime() : undefined,`)}
};
}`;
}

/** Each member has a case of its own. */
function modeMembers(name: string, size: number): string {
  return `export function ${name}(value: number, mode: ${repeat(size, (index) => `| "m${index}"`)}): [number, number | undefined] {
switch (mode) {
${repeat(size, (index) => `case "m${index}": return [value, ${index === 0 ? "undefined" : index}];`)}
}
}`;
}

function nestedLoops(name: string, size: number): string {
  return tupleFunction(
    name,
    `let difference = other?.getTime();
${repeat(size, (index) => `for (let i${index} = 0; i${index} < value; i${index}++) {\nif (other) difference = i${index};`)}
${"}".repeat(size)}
return [value, difference];`,
  );
}

/** The outermost comes first, so the first question has to descend the whole chain. */
function delegation(size: number): Generated {
  const chain = repeat(size - 1, (index) => tupleFunction(`step${index}`, `return step${index + 1}(value, other);`));
  return { source: `${chain}\n${keyedFunction(`step${size - 1}`)}`, keyedFunctions: size };
}

/** The other file does not import the class, and has the same length at both sizes. Only the number of its members that are called `to` differs. */
function commonName(size: number): Generated {
  const uses = [
    (name: string): string => `expect(wrap(value).list.map((each) => each + 1)).${name}.equal([1]);`,
    (name: string): string => `wrap(wrap(value).${name}(1)).list.length;`,
    (name: string): string => `wrap(value).${name}(2)!;`,
    (name: string): string => `send({ ${name}: wrap(value).list });`,
    (name: string): string => `mailOf(value).${name} = [];`,
  ];
  return {
    keyedFunctions: 1,
    source: `export class Span {
constructor(readonly start: number) {}
to(end?: Date): [number, number | undefined] { return [this.start, end && end.getTime() - this.start]; }
}
export const length = new Span(0).to(new Date())[1]!;`,
    elsewhere: `interface Wrapped<T> { list: T[]; to(step: number): T | undefined; by(step: number): T | undefined }
interface Mail { to?: unknown[]; by?: unknown[] }
declare function wrap<T>(value: T): Wrapped<T>;
declare function expect<T>(value: T): Record<"to" | "by", { equal(other: T): void }>;
declare function send<T extends Mail>(mail: T): T;
declare function mailOf<T>(value: T): Mail & { value: T };
${repeat(6000, (index) => `export function use${index}(value: number) { ${uses[index % uses.length]?.(index < size ? "to" : "by") ?? ""} }`)}`,
  };
}
