import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { readFile } from "./projects.js";

const SERVER = createRequire(import.meta.url).resolve("vscode-langservers-extracted/bin/vscode-eslint-language-server");

/** Talks to the ESLint language server as an editor does. Edits stay in its buffers, unsaved. */
export async function openEditor(folder) {
  const workspaceFolder = { name: "project", uri: pathToFileURL(folder).href };
  // Under `CI=true`, which no editor sets, typescript-eslint assumes that no file changes.
  const env = { ...process.env, CI: "" };
  const server = spawn(process.execPath, [SERVER, "--stdio"], { cwd: folder, env, stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const settings = {
    validate: "on",
    run: "onType",
    nodePath: null,
    workspaceFolder,
    // The experimental switch loads an entry point that ESLint 10 no longer has.
    experimental: { useFlatConfig: false },
    problems: { shortenToSingleLine: false },
    rulesCustomizations: [],
    codeAction: { disableRuleComment: { enable: false }, showDocumentation: { enable: true } },
  };
  connection.onRequest((method, params) =>
    method === "workspace/configuration" ? params.items.map(() => settings) : null,
  );
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: workspaceFolder.uri,
    workspaceFolders: [workspaceFolder],
    capabilities: { workspace: { configuration: true }, textDocument: { diagnostic: {} } },
  });
  await connection.sendNotification("initialized", {});

  const buffers = new Map();
  const uriOf = (name) => pathToFileURL(path.join(folder, name)).href;
  const offsetOf = (name, { line, character }) =>
    buffers
      .get(name)
      .text.split("\n")
      .slice(0, line)
      .reduce((sum, text) => sum + text.length + 1, character);

  const editor = {
    textOf: (name) => buffers.get(name).text,
    textIn: (name, { start, end }) => editor.textOf(name).slice(offsetOf(name, start), offsetOf(name, end)),
    async open(name) {
      const buffer = { version: 1, text: readFile(folder, name) };
      buffers.set(name, buffer);
      await connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri: uriOf(name), languageId: "typescript", ...buffer },
      });
    },
    async type(name, text) {
      const version = buffers.get(name).version + 1;
      buffers.set(name, { version, text });
      await connection.sendNotification("textDocument/didChange", {
        textDocument: { uri: uriOf(name), version },
        contentChanges: [{ text }],
      });
    },
    async diagnostics(name) {
      const { items } = await connection.sendRequest("textDocument/diagnostic", { textDocument: { uri: uriOf(name) } });
      return items;
    },
    actions: (name, diagnostic) =>
      connection.sendRequest("textDocument/codeAction", {
        textDocument: { uri: uriOf(name) },
        range: diagnostic.range,
        context: { diagnostics: [diagnostic] },
      }),
    /** The server answers the command of an action by asking the editor to apply an edit. */
    async apply(name, { command }) {
      let requested;
      connection.onRequest("workspace/applyEdit", ({ edit }) => {
        requested = edit;
        return { applied: true };
      });
      await connection.sendRequest("workspace/executeCommand", command);
      const [{ range, newText }] = requested.documentChanges[0].edits;
      const text = editor.textOf(name);
      await editor.type(
        name,
        text.slice(0, offsetOf(name, range.start)) + newText + text.slice(offsetOf(name, range.end)),
      );
    },
    close() {
      connection.dispose();
      server.kill();
    },
  };
  return editor;
}
