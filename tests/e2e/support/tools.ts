import path from "node:path";
import { run, succeed } from "./processes.js";

export function runEslint(folder, args, { env, input } = {}) {
  return run(folder, process.execPath, ["node_modules/eslint/bin/eslint.js", ...args], env, input);
}

/** The results of the project's own ESLint command, by relative path. A crash throws. */
export function lint(folder, ...args) {
  return lintWith(folder, args);
}

export async function lintWith(folder, args, settings) {
  const { status, stdout, stderr } = await runEslint(folder, ["--format", "json", ...args], settings);
  if (status > 1 || !stdout) throw new Error(`ESLint exited with ${status}:\n${stdout}${stderr}`);
  return Object.fromEntries(JSON.parse(stdout).map((result) => [path.relative(folder, result.filePath), result]));
}

/** Each report as its message id and the text that it covers, for the files that have any. */
export function reportsIn(results) {
  const describe = ({ messages, output, source }) =>
    messages.map(({ messageId, message, line, column, endColumn }) => {
      const covered = (output ?? source).split("\n")[line - 1].slice(column - 1, (endColumn ?? column) - 1);
      return `${messageId ?? message} ${covered}`.trim();
    });
  return Object.fromEntries(
    Object.entries(results)
      .filter(([, { messages }]) => messages.length > 0)
      .map(([name, result]) => [name, describe(result)]),
  );
}

/** Resolves to the compiler's output, which is empty, or throws with its errors. */
export function compile(folder, ...args) {
  return succeed(folder, process.execPath, ["node_modules/typescript/bin/tsc", ...args]);
}
