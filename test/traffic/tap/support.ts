import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { AddressInfo, Server } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { jsonOf, rmpTui } from "../../cli/support.js";
import { type CommandLine, RMP_TUI } from "../../helpers/real-software.js";
import { folderWith } from "../../helpers/runtime.js";

export const script = (code: string): CommandLine => [process.execPath, "--eval", code];

export function started([program, ...words]: CommandLine, options: { detached?: boolean } = {}) {
  const child = spawn(program, words, options);
  const ended = once(child, "close").then(([code, signal]) => code ?? signal);
  const running = { child, ended, stderr: "" };
  child.stderr.on("data", (chunk) => (running.stderr += chunk));
  child.stdin.on("error", () => {});
  onTestFinished(() => void child.kill("SIGKILL"));
  return running;
}

/** A place to record in, and the ways to fill it and to look at it. */
export function recording() {
  const folder = folderWith();
  const path = join(folder, "run.jsonl");
  const command = (...words: string[]): CommandLine => [...RMP_TUI, "tap", "--out", path, ...words];
  const text = () => readFileSync(path, "utf8");
  const run = (line: string) => rmpTui(folder, line);
  return {
    folder,
    path,
    command,
    text,
    run,
    lines: () => jsonOf(text()),
    check: () => run("trace run.jsonl --check --complete"),
    async listening(...words: string[]) {
      const tap = started(command(...words));
      await expect.poll(() => tap.stderr).toContain("Listening on");
      return Object.assign(tap, { url: new URL(/Listening on (\S+)/.exec(tap.stderr)[1]) });
    },
  };
}

/** Gives its `HOST:PORT`. */
export async function served(server: Server): Promise<string> {
  server.on("connection", (socket) => onTestFinished(() => void socket.destroy()));
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const call = (id: number, method = "sum") => ({ jsonrpc: "2.0", id, method });
export const result = (id: number) => ({ jsonrpc: "2.0", id, result: {} });
