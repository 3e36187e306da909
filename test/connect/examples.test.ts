// These start the built product, as a user would.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { execute } from "../../src/debugger/commands/index.js";
import { openRecording } from "../../src/debugger/recording.js";
import { Shell } from "../../src/debugger/shell.js";
import { loadProgram } from "../../src/protocol/program.js";
import { finish } from "../../src/support/recursion.js";
import { fileInput } from "../../src/traffic/reading/inputs.js";
import { importTraces } from "../../src/traffic/traces/import.js";
import { folderWith } from "../helpers/runtime.js";

const PAGE = readFileSync("docs/implementations.md", "utf8");
const SHOP = "fixtures/shop/shop.mpst";

function node(operands: string[], environment: Record<string, string> = {}) {
  const env = { ...process.env, NO_COLOR: "1", ...environment };
  return spawnSync(process.execPath, operands, { encoding: "utf8", env, timeout: 100_000 });
}

const rmp = (...operands: string[]) => node(["bin/rmp-tui.js", ...operands]);

function codeBlock(language: string): string {
  return new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "ms").exec(PAGE)?.[1] ?? "";
}

describe("the shop", () => {
  const traces = (folder: string): string[] =>
    ["customer", "shop", "bank"].map((role) => join(folder, `${role}.jsonl`));

  it("ships a declined order, as three processes and live alike", () => {
    const folder = folderWith();
    expect(node(["fixtures/shop/run.js", folder]).stdout).toMatch(
      /ProtocolViolation: fixtures.shop.shop\.ts:11/,
    );
    const checked = rmp("trace", SHOP, ...traces(folder), "--check");
    expect(checked).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(join(folder, "shop.jsonl:8")),
    });
    const live = rmp("run", SHOP, "--json");
    expect(JSON.parse(live.stdout).problems).toMatchObject([
      { location: "Shop", at: expect.stringMatching(/shop\.ts:11$/) },
    ]);
  });

  it("has traces in which why leads to the bank's refusal, and which save as a log", async () => {
    const folder = folderWith();
    node(["fixtures/shop/run.js", folder]);
    const program = loadProgram(SHOP);
    const { sessions } = await importTraces(
      program.main,
      traces(folder).map((path) => fileInput(path)),
    );
    const said: string[] = [];
    const shell = new Shell({ list: (_, lines) => said.push(...lines) });
    openRecording(shell, program, sessions[0]);
    finish(execute(shell, "why"));
    expect(said.join("\n")).toMatch(/declined.*bank\.jsonl:4/);
    finish(execute(shell, `save ${join(folder, "run.rmplog")}`));
    expect(rmp("replay", join(folder, "run.rmplog")).stdout).toContain("shop.jsonl:8: violation");
  });

  it("is in order while the bank declines nothing", () => {
    const folder = folderWith();
    const generous = { SHOP_CREDIT: "500" };
    expect(node(["fixtures/shop/run.js", folder], generous).stdout).toContain("All is well");
    expect(rmp("trace", SHOP, ...traces(folder), "--check", "--complete").status).toBe(0);
    expect(JSON.parse(node(["bin/rmp-tui.js", "run", SHOP, "--json"], generous).stdout).status).toBe("done");
  });
});

it("passes nodemailer's exchange with smtp-server, and catches DATA before RCPT", () => {
  const folder = folderWith();
  const [honest, hasty] = [join(folder, "honest.jsonl"), join(folder, "hasty.jsonl")];
  const example = node(["fixtures/smtp/run.js", folder]);
  const line =
    readFileSync(hasty, "utf8")
      .split("\n")
      .findIndex((text) => text.includes('"DATA"')) + 1;
  expect(example).toMatchObject({ status: 0, stdout: expect.stringContaining(`${hasty}:${line}:`) });
  expect(readFileSync(honest, "utf8")).toContain("It is on its way.");
  expect(rmp("trace", "fixtures/smtp/smtp.mpst", honest, "--check", "--complete").status).toBe(0);
});

it("lets neither a live role's timers nor its output out of the run", () => {
  const folder = folderWith({
    "main.mpst": 'global G = P -> Q : <string>\nprocess L = request k(G @ P) from "./role.ts"',
    "role.ts": `import { ProtocolViolation } from "rmp-tui";
      setInterval(() => console.error("leak"), 1);
      export default async (s) => { console.log("leak"); await s.send("Q", ProtocolViolation.name); };`,
  });
  const { status, stdout, stderr } = rmp("run", join(folder, "main.mpst"));
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("ProtocolViolation");
  expect(stdout).not.toContain("leak");
});

describe("the manual", () => {
  it.skipIf(spawnSync("python3", ["-V"]).status !== 0)(
    "has a Python trace writer of ten lines whose traces pass",
    () => {
      const writer = codeBlock("python");
      expect(writer.trimEnd().split("\n")).toHaveLength(10);
      const folder = folderWith({
        "main.py": `${writer}
p, q = tracer("P", "p.jsonl", "é"), tracer("Q", "q.jsonl", "é")
for sender, source, receiver, target, message in [(p, "P", q, "Q", ["ping", 0]), (q, "Q", p, "P", ["pong", 1]), (p, "P", q, "Q", ["stop"])]:
    sender("send", target, *message)
    receiver("receive", source, *message)
`,
      });
      expect(spawnSync("python3", ["main.py"], { cwd: folder, encoding: "utf8" })).toMatchObject({
        status: 0,
        stderr: "",
      });
      const traces = [join(folder, "p.jsonl"), join(folder, "q.jsonl")];
      const checked = rmp("trace", "fixtures/ping-pong.mpst", ...traces, "--check", "--complete");
      expect(checked).toMatchObject({ status: 0, stdout: expect.stringContaining("6 records") });
    },
  );

  it("has a role that compiles under strict TypeScript, as do the bundled ones", () => {
    const folder = folderWith({
      "package.json": '{"type": "module"}',
      "live-ping.ts": codeBlock("ts"),
      "transports.ts": `import { MessageChannel } from "node:worker_threads";
        import { connect } from "rmp-tui";
        import { WebSocket as Ws } from "ws";
        import ping from "./live-ping.js";
        declare const sockets: [Ws, WebSocket, MessagePort];
        for (const transport of [...sockets, new MessageChannel().port1, { Q: sockets[0] }])
          await connect({ protocol: "p.mpst", role: "P", transport, trace: process.stdout }).run(ping);`,
    });
    const compilerOptions = {
      strict: true,
      noUncheckedIndexedAccess: true,
      noEmit: true,
      skipLibCheck: true,
      module: "nodenext",
      target: "es2023",
      types: ["node"],
      typeRoots: [resolve("node_modules/@types")],
      paths: {
        "rmp-tui": [resolve("src/index.ts")],
        ws: [resolve("node_modules/@types/ws/index.d.mts")],
      },
    };
    const include = ["*.ts", resolve("fixtures/**/*.ts")];
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include }));
    expect(node(["node_modules/typescript/bin/tsc", "-p", folder])).toMatchObject({ stdout: "", status: 0 });
  });
});
