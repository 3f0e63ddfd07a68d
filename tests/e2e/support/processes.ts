import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

/** `npm test` exports its own settings, such as the project folder, which must not steer an `npm` run elsewhere. */
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(?:npm_(?:package|lifecycle|config_local_prefix)|GIT_(?:DIR|INDEX_FILE|WORK_TREE))/.test(name),
  ),
);

/** Runs as in CI, where typescript-eslint takes its single-run shortcuts. */
export async function run(cwd, command, args, env = {}, input = undefined) {
  const child = spawn(command, args, {
    cwd,
    env: { ...inherited, CI: "true", NO_COLOR: "1", ...env },
  });
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, stderr };
}

export async function succeed(cwd, command, args, env = {}) {
  const { status, stdout, stderr } = await run(cwd, command, args, env);
  if (status !== 0) throw new Error(`\`${command} ${args.join(" ")}\` exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}
