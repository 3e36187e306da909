// Healthy sessions that use as much of each protocol as the real software offers.
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { CallToolResultSchema, EmptyResultSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect } from "vitest";
import { CancellationTokenSource, type MessageConnection } from "vscode-jsonrpc/node";

export async function useMcp(client: Client): Promise<void> {
  const tool = (name: string, given = {}, options = {}) =>
    client.callTool({ name, arguments: given }, undefined, options);
  const slow = (steps: number, options: object) =>
    tool("trigger-long-running-operation", { duration: steps / 100, steps }, options);
  await Promise.all([
    client.listTools(),
    client.listPrompts(),
    client.ping(),
    client.setLoggingLevel("debug"),
  ]);
  const [{ uri }] = (await client.listResources()).resources;
  await Promise.all([client.readResource({ uri }), client.subscribeResource({ uri })]);
  const [echo] = await Promise.all([
    tool("echo", { message: "thé 🍵" }),
    slow(3, { onprogress() {} }),
    slow(2, { onprogress() {} }),
    tool("trigger-sampling-request", { prompt: "Tea?" }),
    tool("trigger-elicitation-request"),
    tool("get-roots-list"),
    tool("no-such-tool"),
  ]);
  expect(echo.content[0].text).toBe("Echo: thé 🍵");
  const giving = new AbortController();
  await expect(slow(30, { signal: giving.signal, onprogress: () => giving.abort() })).rejects.toThrow();
  await expect(client.request({ method: "no/such" }, EmptyResultSchema)).rejects.toThrow("not found");
  const params = { name: "simulate-research-query", arguments: { topic: "tea" }, task: { ttl: 60_000 } };
  const { task } = await client.request({ method: "tools/call", params }, CallToolResultSchema.loose());
  await client.experimental.tasks.getTask(task.taskId);
  await client.experimental.tasks.cancelTask(task.taskId);
}

export async function useLsp(connection: MessageConnection): Promise<void> {
  const textDocument = { uri: "file:///tea.json" };
  const diagnosed = new Promise((resolve) =>
    connection.onNotification("textDocument/publishDiagnostics", resolve),
  );
  const registered = new Promise((resolve) =>
    connection.onRequest("client/registerCapability", (params) => {
      resolve(params);
      return null;
    }),
  );
  const capabilities = { textDocument: { rangeFormatting: { dynamicRegistration: true } } };
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities });
  await connection.sendNotification("initialized", {});
  await connection.sendNotification("workspace/didChangeConfiguration", {
    settings: { json: { format: { enable: true } } },
  });
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { ...textDocument, languageId: "json", version: 1, text: "{}" },
  });
  await connection.sendNotification("textDocument/didChange", {
    textDocument: { ...textDocument, version: 2 },
    contentChanges: [{ text: '{"thé 🍵": 1,}' }],
  });
  const giving = new CancellationTokenSource();
  const answers = Promise.allSettled([
    connection.sendRequest("textDocument/documentSymbol", { textDocument, workDoneToken: "w" }),
    connection.sendRequest("textDocument/foldingRange", { textDocument }, giving.token),
    connection.sendRequest("no/such", {}),
  ]);
  giving.cancel();
  expect((await answers)[0]).toMatchObject({ value: [{ name: "thé 🍵" }] });
  await Promise.all([diagnosed, registered]);
  await connection.sendNotification("textDocument/didClose", { textDocument });
  await connection.sendRequest("shutdown");
  await connection.sendNotification("exit");
}
