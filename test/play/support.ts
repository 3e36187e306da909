import { execFile } from "node:child_process";
import { join } from "node:path";
import { PROGRAM } from "../cli/support.js";
import { folderWith } from "../helpers/runtime.js";

const line = (from, message) => ({ from, to: from === "client" ? "server" : "client", message });

export const client = (message) => line("client", { jsonrpc: "2.0", ...message });
export const server = (message) => line("server", { jsonrpc: "2.0", ...message });
export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

/** A program whose body runs for each line of its input, with the line's JSON as `m` and the earlier ones in `seen`. */
export function program(body: string, start = ""): string {
  return `
    const write = (json) => console.log(JSON.stringify(json));
    const send = (message) => write({ jsonrpc: "2.0", ...message });
    const seen = [];
    ${start}
    require("node:readline").createInterface({ input: process.stdin }).on("line", (text) => {
      const m = JSON.parse(text);
      const answer = (result) => send({ id: m.id, result });
      (() => { ${body} })();
      seen.push(m);
    });`;
}

export function rmpTui(cwd: string, words: readonly string[], input = "") {
  const env = { ...process.env, XDG_STATE_HOME: join(cwd, "state") };
  return new Promise<{ status: number; stdout: string; stderr: string }>((done) => {
    const child = execFile(process.execPath, [PROGRAM, ...words], { cwd, env }, (error, stdout, stderr) =>
      done({ status: error ? Number(error.code ?? Number.NaN) : 0, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}

/** Plays the client of the records against a program with that body. */
export function played(records, body: string, ...flags: string[]) {
  const folder = folderWith({ "run.jsonl": jsonLines(records), "server.cjs": program(body) });
  return rmpTui(folder, [
    "play",
    "run.jsonl",
    "--as",
    "client",
    ...flags,
    "--",
    process.execPath,
    "server.cjs",
  ]);
}
