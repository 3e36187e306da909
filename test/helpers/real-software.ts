// Unmodified software to put the product between: the MCP SDK with its reference server, and VS Code's JSON server.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import {
  CreateMessageRequestSchema,
  ElicitRequestSchema,
  ListRootsRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node";

export type CommandLine = readonly string[];

export const RMP_TUI: CommandLine = [process.execPath, resolve("bin/rmp-tui.js")];

/** On stdio. Among its tools are `echo`, `get-sum` and `trigger-long-running-operation`. */
export const MCP_SERVER: CommandLine = [
  process.execPath,
  resolve("node_modules/@modelcontextprotocol/server-everything/dist/index.js"),
];

export const LANGUAGE_SERVER: CommandLine = [
  process.execPath,
  resolve("node_modules/vscode-json-languageserver/bin/vscode-json-languageserver"),
  "--stdio",
];

export function mcpOverStdio([command, ...args]: CommandLine): Transport {
  return new StdioClientTransport({ command, args, stderr: "ignore" });
}

/** The SDK's client, initialized. It answers requests for roots, sampling and elicitation. */
export async function mcpClient(transport: Transport): Promise<Client> {
  const capabilities = { roots: { listChanged: true }, sampling: {}, elicitation: {} };
  const client = new Client({ name: "test", version: "1.0.0" }, { capabilities });
  client.setRequestHandler(ListRootsRequestSchema, () => ({ roots: [{ uri: "file:///project" }] }));
  client.setRequestHandler(ElicitRequestSchema, () => ({ action: "decline" }));
  client.setRequestHandler(CreateMessageRequestSchema, () => ({
    model: "none",
    role: "assistant",
    content: { type: "text", text: "Tea." },
  }));
  onTestFinished(() => client.close());
  await client.connect(transport);
  return client;
}

/** VS Code's own JSON-RPC client on the command's stdio. Nothing has been sent yet. */
export function languageClient([command, ...args]: CommandLine) {
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(child, "close");
  const connection = createMessageConnection(child.stdout, child.stdin);
  connection.listen();
  onTestFinished(() => {
    connection.dispose();
    child.kill();
  });
  return { connection, exited };
}
