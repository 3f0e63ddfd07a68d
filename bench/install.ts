import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { corpus, CORPUS_FOLDER, folderOf, type Package } from "./corpus.js";

/** Installs the pinned packages and copies their sources out, unless that was done for the same pins. */
export function installCorpus(): void {
  const { packages, alsoInstall, compilerOptions, skip } = corpus;
  const pins = JSON.stringify({ packages, alsoInstall, compilerOptions, skip });
  const stamp = path.join(CORPUS_FOLDER, "installed.json");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === pins) return;

  mkdirSync(CORPUS_FOLDER, { recursive: true });
  writeFileSync(path.join(CORPUS_FOLDER, "package.json"), JSON.stringify({ private: true }));
  const specifiers = [...packages.map(({ name, version }) => `${name}@${version}`), ...alsoInstall];
  execSync(
    `npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund --save-exact ${specifiers.join(" ")}`,
    {
      cwd: CORPUS_FOLDER,
      stdio: "inherit",
    },
  );
  for (const pkg of packages) copySource(pkg, folderOf(pkg, "sources"));
  writeFileSync(stamp, pins);
}

/** Makes a project of a package's source. It has to leave `node_modules`, where files count as a library's. */
export function copySource(pkg: Package, folder: string): void {
  const installed = path.join(CORPUS_FOLDER, "node_modules", pkg.name);
  const skip = new RegExp(corpus.skip);
  rmSync(folder, { recursive: true, force: true });
  cpSync(path.join(installed, pkg.source), path.join(folder, pkg.source), {
    recursive: true,
    filter: (file) => !skip.test(path.relative(installed, file).replaceAll(path.sep, "/")),
  });
  // Some sources import their manifest, or use its `imports`.
  cpSync(path.join(installed, "package.json"), path.join(folder, "package.json"));
  // Dependencies that npm could not hoist.
  const nested = path.join(installed, "node_modules");
  if (existsSync(nested)) symlinkSync(nested, path.join(folder, "node_modules"), "junction");
  const tsconfig = { compilerOptions: corpus.compilerOptions, include: [`${pkg.source}/**/*`] };
  writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify(tsconfig, undefined, 2));
}
