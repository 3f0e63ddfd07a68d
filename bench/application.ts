// A generated application. Unlike a library it has a barrel that every file imports, a central class that every file
// holds, and few return types, so that an inferred type travels far.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { CORPUS_FOLDER } from "./corpus.js";

const FEATURES = 400;

/** The files that get a signature report, and whether its fix has to be applied. Giving up would be quick too. */
export const EXPECTED_REPORTS = [
  { file: "core/chart.ts", needsFix: true },
  { file: "core/snap.ts", needsFix: true },
  { file: "core/measure.ts", needsFix: false },
] as const;

const COMPILER_OPTIONS = {
  strict: true,
  noEmit: true,
  target: "es2022",
  module: "preserve",
  jsx: "preserve",
  lib: ["es2022", "dom"],
  types: [],
};

const CORE = {
  "core/index.ts": ["chart", "measure", "shapes", "snap"].map((name) => `export * from "./${name}";`).join("\n"),

  "core/shapes.ts": `export interface Point { x: number; y: number }
export interface Shape extends Point { id: string; width: number; height: number; groups: string[]; isLocked?: boolean }
export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key) {
  const groups = new Map<Key, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}
export function useState<State>(initial: State): [State, (next: State) => void] {
  return [initial, (next) => { initial = next; }];
}`,

  // One component calls it, and the central class renders that.
  "core/chart.ts": `import type { Shape } from "./shapes";
export function drawChart(values: number[], legend?: Shape): [number[], string | undefined] {
  return [values.map((value) => value * 10), legend ? legend.id : undefined];
}`,

  // Every feature calls it, in a function that spells its return type.
  "core/snap.ts": `import type { Point } from "./shapes";
export function snap(point: Point, grid?: Point): [Point, number | undefined] {
  return [point, grid ? point.x % grid.x : undefined];
}`,

  // Every feature calls it and hands the result on, to the next feature and to the central class.
  "core/measure.ts": `import type { Shape } from "./shapes";
export function measure(shape: Shape, other?: Shape): [number, number | undefined] {
  return [shape.width, other ? other.x - shape.x : undefined];
}`,

  "jsx.d.ts": `declare namespace JSX {
  interface Element { tag: string }
  interface IntrinsicElements { [tag: string]: { id?: string; title?: string; onClick?: () => void } }
}`,

  // Without a caller that needs it, a signature whose fix is withheld gets no report.
  "ruler.ts": `import { measure, type Shape } from "./core";
export const gap = (left: Shape, right: Shape): number => measure(left, right)[1]!;`,

  "chart-dialog.tsx": `import { drawChart, type Shape } from "./core";
export const ChartDialog = ({ legend }: { legend: Shape }) => {
  const [bars, title] = drawChart([1, 2, 3], legend);
  return <div title={title}>{bars.length}</div>;
};`,
};

/** Writes the project, and returns its folder. */
export function generateApplication(): string {
  const folder = path.join(CORPUS_FOLDER, "application");
  const indexes = Array.from({ length: FEATURES }, (_, index) => index);
  const files = {
    ...CORE,
    ...Object.fromEntries(indexes.map((index) => [`features/feature${index}.tsx`, feature(index)])),
    "app.tsx": centralClass(indexes),
    "tsconfig.json": JSON.stringify({ compilerOptions: COMPILER_OPTIONS }),
  };
  rmSync(folder, { recursive: true, force: true });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), `${text}\n`);
  }
  return folder;
}

function centralClass(indexes: readonly number[]): string {
  const forEach = (line: (index: number) => string): string => indexes.map(line).join("\n");
  return `import { ChartDialog } from "./chart-dialog";
import type { Shape } from "./core";
${forEach((index) => `import { command${index}, layOut${index} } from "./features/feature${index}";`)}
export class App {
  private revision = 0;
  shapes: Shape[] = [];
  commands = [${forEach((index) => `command${index}.run,`)}];
  update(change: (shapes: Shape[]) => Shape[]) { this.shapes = change(this.shapes); this.revision++; }
  render() { return <div>{this.shapes.map((shape) => <ChartDialog legend={shape} />)}</div>; }
${forEach((index) => `  layout${index}(shape: Shape) { return layOut${index}(shape).gaps; }`)}
}
declare global { interface Window { app: App } }`;
}

/** Features come in chains of ten, each of which builds on the one before. */
function feature(index: number): string {
  const isFirst = index % 10 === 0;
  return `import type { App } from "../app";
import { groupBy, measure, type Point, type Shape, snap, useState } from "../core";
${isFirst ? "" : `import { layOut${index - 1} } from "./feature${index - 1}";`}

export const layOut${index} = (shape: Shape) => ({
  gaps: measure(shape, shape),
  before: ${isFirst ? "null" : `layOut${index - 1}(shape).gaps`},
});

export const command${index} = { layout${index}: "Lay out", run: (app: App, shape: Shape) => app.layout${index}(shape) };

export function offset${index}(points: readonly Point[], grid: Point): number {
  return points.map((point) => snap(point, grid)[1] ?? 0).reduce((sum, rest) => sum + rest, 0);
}
${["Move", "Resize", "Align"].map((verb) => tool(`${verb}${index}`)).join("\n")}`;
}

/** Code with nothing to report, which is most of any application. */
function tool(name: string): string {
  return `
interface ${name}Options { step?: number; group?: string; skipLocked?: boolean }
type ${name}Event = { kind: "start"; at: Point } | { kind: "drag"; by: Point; shapes: Shape[] } | { kind: "end" };

export function select${name}(shapes: readonly Shape[], { group, skipLocked = true }: ${name}Options = {}) {
  const chosen = shapes.filter((shape) => !(skipLocked && shape.isLocked) && (!group || shape.groups.includes(group)));
  return [...groupBy(chosen, (shape) => shape.groups[0] ?? shape.id)].map(([id, members]) => ({
    id,
    members,
    left: Math.min(...members.map(({ x }) => x)),
    right: Math.max(...members.map(({ x, width }) => x + width)),
  }));
}

export class ${name}Tool {
  private readonly origins = new Map<string, Point>();
  constructor(private readonly app: App) {}
  handle(event: ${name}Event, options?: ${name}Options) {
    if (event.kind === "start") for (const { id } of this.app.shapes) this.origins.set(id, event.at);
    if (event.kind !== "drag") return false;
    const step = options?.step ?? 1;
    this.app.update((shapes) =>
      shapes.map((shape) => ({ ...shape, x: this.origins.get(shape.id)!.x + event.by.x * step })),
    );
    return true;
  }
  async save(url: string) {
    const response = await fetch(url, { method: "POST", body: JSON.stringify(Object.fromEntries(this.origins)) });
    return (await response.json()) as { revision: number };
  }
}

export const ${name}Panel = ({ app }: { app: App }) => {
  const [active, setActive] = useState<string | null>(null);
  const rows = select${name}(app.shapes).map(({ id, left, right }) => (
    <li id={id} title={id === active ? "Active" : undefined} onClick={() => { setActive(id); }}>{right - left}</li>
  ));
  return rows.length > 0 ? <ul>{rows}</ul> : null;
};`;
}
