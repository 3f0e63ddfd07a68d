import { readFileSync } from "node:fs";
import path from "node:path";

export interface Package {
  readonly name: string;
  readonly version: string;
  /** The folder of the published package that holds its TypeScript source. */
  readonly source: string;
}

export interface Label {
  readonly package: string;
  readonly file: string;
  readonly line: number;
  readonly function: string;
  readonly kind: "keyed" | "overloaded" | "look-alike";
  readonly key: string;
  /** `return`, `return.property` or `return[index]`. */
  readonly output: string;
  readonly note: string;
}

interface Corpus {
  readonly compilerOptions: Record<string, unknown>;
  readonly skip: string;
  readonly alsoInstall: readonly string[];
  readonly packages: readonly Package[];
  readonly labels: readonly Label[];
}

export const corpus = JSON.parse(readFileSync(path.join(import.meta.dirname, "corpus.json"), "utf8")) as Corpus;

export const CORPUS_FOLDER = path.join(import.meta.dirname, ".corpus");

/** The packages whose name contains one of the substrings, or all of them when there is none. */
export function selectPackages(substrings: readonly string[]): readonly Package[] {
  const unknown = substrings.find((part) => !corpus.packages.some(({ name }) => name.includes(part)));
  if (unknown !== undefined) {
    throw new Error(
      `No package matches "${unknown}". Choose from ${corpus.packages.map(({ name }) => name).join(", ")}.`,
    );
  }
  return corpus.packages.filter(
    ({ name }) => substrings.length === 0 || substrings.some((part) => name.includes(part)),
  );
}

export function labelsOf({ name }: Package, kind: Label["kind"]): Label[] {
  return corpus.labels.filter((label) => label.package === name && label.kind === kind);
}

export function slugOf({ name }: Package): string {
  return name.replace("@", "").replace("/", "-");
}

export function folderOf(pkg: Package, copy: "sources" | "fixed" | "stripped"): string {
  return path.join(CORPUS_FOLDER, copy, slugOf(pkg));
}
