// Sessions of unmodified software, recorded by the tap and played back.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { opened } from "../debugger/support.js";
import {
  LANGUAGE_SERVER,
  languageClient,
  MCP_SERVER,
  mcpClient,
  mcpOverStdio,
  RMP_TUI,
} from "../helpers/real-software.js";
import { folderWith } from "../helpers/runtime.js";
import { rmpTui } from "./support.js";

const PATIENT = ["--time-limit", "100000"];
const URI = "file:///project/a.json";

/** Concurrent calls with progress, a call back to the client, an error and a cancellation. */
async function mcpSession(command) {
  const client = await mcpClient(mcpOverStdio(command));
  const call = (name, input, options = {}) => client.callTool({ name, arguments: input }, undefined, options);
  const long = (duration, options) => call("trigger-long-running-operation", { duration, steps: 2 }, options);
  const answers = [
    await client.listTools(),
    await Promise.all([
      long(0.2, { onprogress() {} }),
      call("echo", { message: "a" }),
      call("trigger-sampling-request", { prompt: "Tea?" }),
    ]),
    await client.readResource({ uri: "demo://none" }).catch(({ message }) => message),
  ];
  const cancelling = new AbortController();
  await long(0.4, { signal: cancelling.signal, onprogress: () => cancelling.abort() }).catch(() => {});
  answers.push(await call("get-sum", { a: 1, b: 2 }));
  await client.close();
  return answers;
}

async function languageSession(command, uri = URI) {
  const { connection, exited } = languageClient(command);
  const diagnosed = new Promise((resolve) =>
    connection.onNotification("textDocument/publishDiagnostics", resolve),
  );
  const textDocument = { uri };
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, capabilities: {} });
  await connection.sendNotification("initialized", {});
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "json", version: 1, text: '{"café": 1, "b": [2,]}' },
  });
  const answers = await Promise.all([
    diagnosed,
    connection.sendRequest("textDocument/documentSymbol", { textDocument }),
    connection.sendRequest("textDocument/foldingRange", { textDocument }),
  ]);
  await connection.sendRequest("shutdown");
  await connection.sendNotification("exit");
  await exited;
  return answers;
}

async function recorded(session, server) {
  const folder = folderWith();
  const path = join(folder, "run.jsonl");
  const answers = await session([...RMP_TUI, "tap", "--out", path, "--", ...server]);
  const play = (...flags) =>
    rmpTui(folder, ["play", "run.jsonl", "--as", "client", ...PATIENT, ...flags, "--", ...server]);
  const rewrite = (old, fresh) => writeFileSync(path, readFileSync(path, "utf8").replace(old, fresh));
  return { path, answers, play, rewrite, stub: [...RMP_TUI, "play", path, "--as", "server", "--quiet"] };
}

it("plays the MCP SDK's client against its server, and its server against the client", async () => {
  const { answers, play, rewrite, stub } = await recorded(mcpSession, MCP_SERVER);
  expect(await play()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/: ok \(.*checked as mcp-/),
  });
  expect(await mcpSession(stub)).toEqual(answers);

  const hasty = await mcpClient(mcpOverStdio(stub));
  expect(await hasty.callTool({ name: "trigger-sampling-request", arguments: { prompt: "Tea?" } })).toEqual(
    answers[1][2],
  );
  await expect(hasty.callTool({ name: "echo", arguments: { message: "b" } })).rejects.toThrow('"a" → "b"');

  rewrite("Echo: a", "Echo: b");
  const { status, stdout } = await play();
  expect(stdout).toContain('  result.content[0].text: "Echo: b" → "Echo: a"\n');
  expect(status).toBe(1);
});

it("plays an editor against a language server, and the server against the editor", async () => {
  const { path, answers, play, rewrite, stub } = await recorded(languageSession, LANGUAGE_SERVER);
  const expecting = ["--expect", "textDocument/publishDiagnostics"];
  expect(await play(...expecting)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(": ok (checked as lsp)"),
  });
  const elsewhere = "file:///elsewhere/a.json";
  expect(await languageSession(stub, elsewhere)).toEqual(
    JSON.parse(JSON.stringify(answers).replaceAll(URI, elsewhere)),
  );

  const command = LANGUAGE_SERVER.map((word) => `"${word}"`).join(" ");
  const run = opened(
    path,
    `play ${PATIENT.join(" ")} -- ${command}\nsearch didOpen\namend params.textDocument.text = "{\\"tea\\": 1}"`,
  );
  expect(run.execute("diff").join("\n")).toMatch(/publishDiagnostics\n.*Trailing comma.* → \(nothing\)/);

  rewrite("Trailing comma", "Comma");
  expect((await play(...expecting)).stdout).toContain(
    'params.diagnostics[0].message: "Comma" → "Trailing comma"',
  );
});
