import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { describeEnding, startChild } from "../../src/support/child.js";
import { folderWith } from "../helpers/runtime.js";

/** A program whose own child ignores SIGTERM, and holds a socket for as long as it lives. */
async function family() {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  const folder = folderWith({
    "parent.cjs": `require("child_process").fork(__dirname + "/child.cjs")`,
    "child.cjs": `process.on("SIGTERM", () => {}); require("net").connect(${port}, "127.0.0.1")`,
  });
  const alive = once(server, "connection").then(([socket]) => ({ gone: once(socket.resume(), "close") }));
  return { folder, command: [process.execPath, join(folder, "parent.cjs")], alive };
}

test.each([
  ["exit 3", "exited with code 3"],
  ["kill -s SEGV $$", "was killed by SIGSEGV"],
  ["sh -c 'kill -s KILL $$'; exit $?", "exited with code 137 (SIGKILL)"],
  ["sleep 1000 & exit 0", "exited with code 0"],
  [["no-such-program-here"], "could not be started: no such program"],
])("the ending of %s is told", async (command, words) => {
  expect(describeEnding(await startChild(command).ended)).toBe(words);
});

test("stopping a program stops what it started", async () => {
  const { command, alive } = await family();
  const child = startChild(command);
  const { gone } = await alive;
  child.stop("SIGTERM");
  expect(await gone).toEqual([false]);
});

test.each(["SIGKILL", "SIGINT"] as const)("no program outlives a %s to its starter", async (signal) => {
  const { folder, command, alive } = await family();
  const outfile = join(folder, "starter.cjs");
  const contents = `require("./src/support/child.ts").startChild(${JSON.stringify(command)})`;
  buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, platform: "node", outfile });
  const starter = spawn(process.execPath, [outfile]);
  const { gone } = await alive;
  starter.kill(signal);
  expect(await gone).toEqual([false]);
});
