import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { buffer, text } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { MAX_RECORD_LENGTH } from "../../../src/traffic/reading/limits.js";
import {
  LANGUAGE_SERVER,
  languageClient,
  MCP_SERVER,
  mcpClient,
  mcpOverStdio,
} from "../../helpers/real-software.js";
import { call, recording, result, script, started } from "./support.js";
import { useLsp, useMcp } from "./workouts.js";

const line = (message: object) => `${JSON.stringify(message)}\n`;
const ANSWERING = `require("readline").createInterface({ input: process.stdin }).on("line", (line) =>
  console.log(JSON.stringify({ jsonrpc: "2.0", id: JSON.parse(line).id, result: {} })));`;
const calls = (count: number) => Array.from({ length: count }, (_, id) => line(call(id))).join("");

async function piped(command: readonly string[], input: string | Buffer) {
  const tap = started(command);
  tap.child.stdin.end(input);
  const [stdout, status] = await Promise.all([buffer(tap.child.stdout), tap.ended]);
  return { stdout, status, stderr: tap.stderr };
}

describe("real software", () => {
  it("talks MCP through it, and the recording opens and passes", async () => {
    const file = recording();
    const client = await mcpClient(mcpOverStdio(file.command("--", ...MCP_SERVER)));
    await useMcp(client);
    await client.close();
    expect(file.lines().map(({ message }) => message?.method)).toEqual(
      expect.arrayContaining([
        "sampling/createMessage",
        "elicitation/create",
        "notifications/cancelled",
        "tasks/get",
      ]),
    );
    expect(await file.check()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("checked as mcp-2025-11-25"),
    });
    expect(await file.run("run.jsonl")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("tools/call"),
    });
  });

  it("talks LSP through it", async () => {
    const file = recording();
    const { connection, exited } = languageClient(file.command("--", ...LANGUAGE_SERVER));
    await useLsp(connection);
    expect(await exited).toEqual([0, null]);
    expect(file.lines()[0].framing).toBe("content-length");
    expect(file.lines().at(-1)).toMatchObject({ from: "server", exit: 0 });
    expect(await file.check()).toEqual({
      status: 0,
      stdout: expect.stringContaining("1 ok (checked as lsp"),
      stderr: "",
    });
  });
});

describe("passes on unchanged", () => {
  it("any bytes, stderr and the exit code", async () => {
    const bytes = Buffer.concat([Buffer.from("Content-Length: 7\r\n\r\n{\0"), randomBytes(300_000)]);
    const file = recording();
    const { stdout, ...rest } = await piped(
      file.command("--", "sh", "-c", "cat; echo oops >&2; exit 42"),
      bytes,
    );
    expect([stdout.equals(bytes), rest]).toEqual([true, { status: 42, stderr: "oops\n" }]);
    expect(file.lines().at(-1).exit).toBe(42);
  });

  it("the command's own flags, and a message's digits", async () => {
    const file = recording();
    const message = '{"jsonrpc":"2.0", "id":9007199254740993,"method":"m","params":[1.0]}';
    await piped(file.command("--", "printf", "%s\n", message, "--help", "--"), "");
    expect(file.text()).toContain(`"message":${message}}`);
    expect(file.lines().flatMap(({ text }) => text ?? [])).toEqual(["--help", "--"]);
  });

  it.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1"] as const)("%s, to the command", async (signal) => {
    const code = `process.on("${signal}", () => process.exit(7)); console.log("up"); process.stdin.resume()`;
    const { child, ended } = started(recording().command("--", ...script(code)));
    await once(child.stdout, "data");
    child.kill(signal);
    expect(await ended).toBe(7);
  });

  it.each([
    ["a command", ["--"]],
    ["a command under --otlp", ["--otlp", "0", "--"]],
  ])("each signal once, to %s, whether it is sent to the tap or to its whole group", async (_, words) => {
    const code = `for (const name of ["SIGINT", "SIGTERM", "SIGUSR2"]) process.on(name, () => console.log(name));
      console.log("up"); process.stdin.resume()`;
    const { child } = started(recording().command(...words, ...script(code)), { detached: true });
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    const heard = [(await lines.next()).value];
    for (const signal of ["SIGINT", "SIGTERM", "SIGINT"]) {
      process.kill(-child.pid, signal);
      heard.push((await lines.next()).value);
      // A second copy would come before this.
      child.kill("SIGUSR2");
      heard.push((await lines.next()).value);
    }
    child.stdin.end();
    for await (const line of lines) heard.push(line);
    expect(heard).toEqual(["up", "SIGINT", "SIGUSR2", "SIGTERM", "SIGUSR2", "SIGINT", "SIGUSR2"]);
  });

  it.each(["TERM", "KILL", "PIPE", "USR1"])("death by SIG%s, from the command", async (name) => {
    const file = recording();
    expect((await piped(file.command("--", "sh", "-c", `kill -${name} $$`), "")).status).toBe(`SIG${name}`);
    expect(file.lines().at(-1).exit).toBe(`SIG${name}`);
  });

  it("the closing of stdout by a command that goes on", async () => {
    const { child, ended } = started(
      recording().command("--", "sh", "-c", "echo bye; exec >&-; read x; exit $x"),
    );
    expect(await text(child.stdout)).toBe("bye\n");
    child.stdin.write("5\n");
    expect(await ended).toBe(5);
  });

  it("the loss of the reader", async () => {
    const { child, ended } = started(recording().command("--", "yes"));
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await ended).not.toBe(0);
  });

  it("the exit, though stdin is open and a process that was left behind holds stdout", async () => {
    const { child } = started(recording().command("--", "sh", "-c", "sleep 1000 2>&- & echo $!; exit 3"));
    const [left, [status]] = await Promise.all([text(child.stdout), once(child, "exit")]);
    process.kill(Number(left));
    expect(status).toBe(3);
  });
});

it("records stray output, warns of it, and the check names its line", async () => {
  const file = recording();
  const { stdout, stderr } = await piped(
    file.command("--", ...script(`console.log("Ready!"); ${ANSWERING}`)),
    calls(1),
  );
  expect(String(stdout)).toBe(`Ready!\n${line(result(0))}`);
  expect(stderr).toBe('rmp-tui tap: warning: the server wrote something that is no message: "Ready!"\n');
  const at = file.lines().findIndex(({ text }) => text === "Ready!") + 1;
  expect(await file.check()).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`run.jsonl:${at}: violation`),
  });
});

describe("never breaks what it watches", () => {
  it("when the disk fills, and what it leaves is whole lines that pass no check", async () => {
    const file = recording();
    const limited = ["sh", "-c", 'ulimit -f 4; exec "$@"', "sh", ...file.command("--", ...script(ANSWERING))];
    const { stdout, status, stderr } = await piped(limited, calls(500));
    expect([String(stdout).match(/\n/g).length, status]).toEqual([500, 0]);
    expect(stderr).toMatch(
      /^rmp-tui tap: warning: cannot write .*: file too large; the rest is not recorded\n$/,
    );
    expect(file.lines().at(-1).lost).toBe("file too large");
    expect(await file.check()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("did not record the rest"),
    });
  });

  it.each(["a missing folder", "a pipe with no reader", "/dev/full"])(
    "when its file is in %s",
    async (name) => {
      const file = recording();
      if (name.includes("pipe")) execFileSync("mkfifo", [file.path]);
      const path = name.includes("pipe")
        ? file.path
        : existsSync(name)
          ? name
          : `${file.folder}/no/run.jsonl`;
      const { stdout, status, stderr } = await piped(file.command("--out", path, "--", "cat"), "a\n");
      expect([String(stdout), status, stderr]).toEqual([
        "a\n",
        0,
        expect.stringContaining(`cannot write ${path}`),
      ]);
    },
  );

  it("when a message is past the limit", async () => {
    const file = recording();
    const input = `${"x".repeat(MAX_RECORD_LENGTH + 1)}\nnext\n`;
    const { stdout, stderr } = await piped(file.command("--", "cat"), input);
    expect([stdout.length, stderr]).toEqual([input.length, expect.stringContaining("limit of 16 MiB")]);
    const fromServer = file.lines().filter(({ from }) => from === "server");
    expect(fromServer.slice(0, 2)).toMatchObject([{ lost: expect.any(String) }, { text: "next" }]);
  });

  it("by reading ahead of a slow reader", async () => {
    // It writes until it has been held up for a while, and says how far it got.
    const code = `let lines = 0, timer;
      const more = () => {
        clearTimeout(timer);
        timer = setTimeout(() => console.error(lines), 500);
        if (lines++ < 2000) process.stdout.write("x".repeat(9999) + "\\n", more);
      };
      more();`;
    const tap = started(recording().command("--", ...script(code)));
    await expect.poll(() => tap.stderr).toContain("\n");
    expect(Number.parseInt(tap.stderr, 10)).toBeLessThan(500);
    expect((await buffer(tap.child.stdout)).length).toBe(2000 * 10_000);
  });
});

describe("its file", () => {
  it("holds all that was passed on, after kill -9", async () => {
    const file = recording();
    const { child, ended } = started(file.command("--", ...script(ANSWERING)));
    let answers = 0;
    child.stdin.write(line(call(0)));
    for await (const _ of createInterface({ input: child.stdout })) {
      if (++answers === 200) break;
      child.stdin.write(line(call(answers)));
    }
    child.kill("SIGKILL");
    await ended;
    expect(await file.check()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("400 messages: 1 ok"),
    });
  });

  it("loses the part of a line that kill -9 left", async () => {
    const file = recording();
    const { child } = started(file.command("--", "cat"));
    child.stdin.write("whole\n");
    await once(child.stdout, "data");
    const whole = file.text();
    appendFileSync(file.path, '{"from":"cli');
    child.kill("SIGKILL");
    await expect.poll(file.text).toBe(whole);
  });

  it.each(["", "earlier\n"])("is its owner's alone, and an earlier one is kept: %j", async (earlier) => {
    const file = recording();
    writeFileSync(file.path, earlier, { mode: 0o644 });
    await piped(file.command("--", "echo", "later"), "");
    expect([statSync(file.path).mode & 0o777, file.text().includes("earlier")]).toEqual([0o600, false]);
    expect(existsSync(`${file.path}.1`) ? readFileSync(`${file.path}.1`, "utf8") : "").toBe(earlier);
  });

  it("holds no credentials from headers that the traffic quotes", async () => {
    const file = recording();
    const headers = { Authorization: "SECRET", "set-cookie": ["id=SECRET"] };
    const order = { cookie: "oat", authorization: "approved by bank" };
    const input = `${line({ req: { headers }, order })}proxy-authorization: Basic SECRET\r\nCookie: a=SECRET\n`;
    expect(String((await piped(file.command("--", "cat"), input)).stdout)).toBe(input);
    expect(file.text()).not.toContain("SECRET");
    expect(file.lines()[0].message.order).toEqual(order);
  });
});

it.each([
  ["tap --out run.jsonl -- no-such-program", 127, "cannot start no-such-program: there is no such command"],
  ["tap --out run.jsonl -- ./", 126, "cannot start ./: permission denied"],
  ["tap --out run.jsonl node server.js", 2, "tap --out run.jsonl -- node server.js"],
  ["tap -- cat", 2, "needs --out FILE"],
  ["tap --out run.jsonl", 2, "needs -- COMMAND"],
  ["tap --out run.jsonl --listen 0", 2, "go together"],
  ["tap --out run.jsonl --listen 70000 --to tcp://localhost:1", 2, "must be a PORT"],
  ["tap --out run.jsonl --listen 0 --to localhost:1", 2, "must be an http"],
  ["tap --out run.jsonl --listen 1 --to tcp://localhost:1", 2, "the tap's own port"],
])("refuses %s, and writes nothing", async (words, status, cause) => {
  const file = recording();
  expect(await file.run(words)).toEqual({ status, stdout: "", stderr: expect.stringContaining(cause) });
  expect(existsSync(file.path)).toBe(false);
});

it.each([
  [
    "a length in characters",
    (body) => `Content-Length: ${body.length}\r\n\r\n${body}`,
    "counts bytes, not characters",
  ],
  [
    "a length that is too long",
    (body) => `Content-Length: 99\r\n\r\n${body}`,
    "is 99, but only 38 bytes came",
  ],
  ["a header without returns", (body) => `Content-Length: 38\n\n${body}`, "must end in a carriage return"],
  ["a line end after the body", (body) => `Content-Length: 38\r\n\r\n${body}\n`, "writes an empty line"],
])("the check names the cause of %s", async (_, frame, cause) => {
  const file = recording();
  const answer = JSON.stringify(frame('{"jsonrpc":"2.0","id":1,"result":"é"}'));
  const code = `process.stdin.once("data", () => process.stdout.write(${answer}))`;
  await piped(file.command("--", ...script(code)), line(call(1)));
  expect(await file.check()).toMatchObject({ status: 1, stdout: expect.stringContaining(cause) });
});
