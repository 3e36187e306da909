// A role's code means what it means under Node and `tsc`.
import { spawnSync } from "node:child_process";
import { join, resolve, win32 } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createLiveOracle } from "../../src/roles/live/oracle.js";
import { builtInPath, onDisk } from "../../src/support/bundled.js";
import { stackEntries } from "../../src/support/stack.js";
import { answerTo, folderWith } from "../helpers/runtime.js";

type Files = Record<string, string | Buffer>;

const sends = (value: string): string => `\nexport default async (s) => s.send("Q", ${value});`;

/** The first file is the role's. */
function firstAnswer(files: Files) {
  const folder = folderWith(files);
  const oracle = createLiveOracle({ timeLimit: 60_000 });
  onTestFinished(() => oracle.close());
  const module = join(folder, Object.keys(files)[0]);
  const question = { location: "L", role: "P", module, latest: null, past: () => [] };
  return { folder, answer: answerTo(oracle, question) };
}

const tsconfig = (compilerOptions: object): string => JSON.stringify({ compilerOptions });

test.each<[string, Files, unknown]>([
  [
    "an imported variable, in a cycle",
    {
      "r.ts": `import { n, inc } from "./state.js"; export const step = 1;${sends("[(inc(), n), (inc(), n)]")}`,
      "state.ts": 'import { step } from "./r"; export let n = 0; export function inc() { n += step; }',
    },
    [1, 2],
  ],
  [
    "standard decorators, accessors and `using`",
    {
      "r.ts": `const doubled = (f) => function () { return 2 * f.call(this); };
        const more = (_, context) => ({ init: (n) => n + context.name.length });
        class C { @doubled price() { return 21; } @more accessor size = 1; }
        let closed = false; { using _ = { [Symbol.dispose]() { closed = true; } }; }
        ${sends("[new C().price(), new C().size, closed]")}`,
    },
    [42, 5, true],
  ],
  [
    "the older decorators, and fields as an extended tsconfig has them",
    {
      "src/r.ts": `import { Shape } from "./shape"; const seen = [];
        Reflect.metadata = (key, value) => () => { if (key === "design:paramtypes") seen.push(value.map((t) => t.name)); };
        const note = (target, name) => { seen.push(name); };
        class C { absent; constructor(public given = 3) {} @note method(a: number, b: Shape) {} }
        ${sends("[seen, Object.keys(new C())]")}`,
      "src/shape.ts": "export interface Shape { sides: number }",
      "tsconfig.json": '\ufeff{ // a comment\n"extends": "./base", }',
      "base.json": tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true, target: "es2020" }),
    },
    [[["Number", "Object"], "method"], ["given"]],
  ],
  [
    "paths, through a reference, and a package's own imports",
    {
      "src/r.ts": `import { v } from "@/lib/v"; import { w } from "#w"; import { x } from "./lib";${sends("v + w + x")}`,
      "src/lib/v.ts": "export const v: number = 1",
      "src/lib/index.ts": Buffer.from("\ufeffexport const x = 100", "utf16le"),
      "src/w.ts": "export const w = 10",
      "package.json": '{ "type": "module", "imports": { "#w": "./src/w.js" } }',
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      "tsconfig.app.json": tsconfig({ paths: { "@/*": ["./src/*"] } }),
    },
    111,
  ],
  [
    "types that are passed on, enums and namespaces",
    {
      "r.ts": `import { Shape, Kind, N } from "./all"; const shape: Shape = Kind.B;${sends("[shape, N.one]")}`,
      "all.ts": 'export { Shape, Kind, N } from "./parts"; export { Options } from "typed";',
      "parts.ts":
        "export type Shape = number; export const enum Kind { A, B } export namespace N { export const one = 1; }",
      "node_modules/typed/index.d.ts": "export interface Options {}",
      "node_modules/typed/index.js": "",
    },
    [1, 1],
  ],
  [
    "CommonJS, JSON and top-level await, side by side",
    {
      "r.ts": `import made, { hidden } from "old"; import * as all from "old"; import deep from "old/deep";
        import data, { n } from "./data.json"; import { twice } from "./helper.cjs";
        const late = await import("./late.mjs"); const { basename } = require("node:path");
        ${sends("[made, hidden, all.other, deep, data, n, twice(2), late.default, basename(__filename)]")}`,
      "node_modules/old/index.js":
        'Object.assign(exports, { __esModule: true, default: "made", hidden: 1, other: 2 });',
      "node_modules/old/deep.js": "module.exports = 3;",
      "data.json": '{ "n": 4 }',
      "helper.cts": 'import two = require("./two"); export const twice = (n: number) => two * n;',
      "two.ts": "export = 2;",
      "late.mts": "export default await Promise.resolve(5);",
    },
    ["made", 1, 2, 3, { n: 4 }, 4, 4, 5, "r.ts"],
  ],
  [
    "a `require` of its own, below a #! line",
    {
      "r.mjs": `#!/usr/bin/env node\nimport { createRequire } from "node:module";
        const require = createRequire(import.meta.url);${sends('require("./n.json")')}`,
      "n.json": "6",
    },
    6,
  ],
  [
    "no options of a project that installed it",
    { "node_modules/p/r.ts": sends("1"), "tsconfig.json": '{"extends":"./no"}' },
    1,
  ],
  ["a test of whether it is the main module", { "r.ts": sends("require.main === module") }, false],
  [
    "`module.exports` beside an import",
    {
      "r.ts": 'import { x } from "./x.js"; module.exports = async (s) => s.send("Q", x);',
      "x.js": "exports.x = 7;",
      "package.json": '{ "type": "module" }',
    },
    7,
  ],
  [
    "top-level await in CommonJS",
    {
      "r.js": 'const { x } = await import("./x.cjs"); module.exports = async (s) => s.send("Q", x);',
      "x.cts": "export const x = await Promise.resolve(8);",
    },
    8,
  ],
  [
    "names that are read from a whole module, which Node cannot see",
    {
      "r.ts": `import * as all from "./a.cjs"; const { a } = all; const { b } = await import("./a.cjs");
        const late = await import("./a.cjs"); const name = "./d.json";
        ${sends("[a, b, late.c, (await import(name)).d]")}`,
      "a.cjs": "module.exports = (() => ({ a: 1, b: 2, c: 3 }))();",
      "d.json": '{ "d": 4 }',
    },
    [1, 2, 3, 4],
  ],
  [
    "a compiled package's default export, as Node gives it or as bundlers do",
    {
      "r.mjs": `import a from "p/a.js"; import b from "p/b.js"; import c from "p/c.js";
        ${sends("[a(), b.default(), c.field]")}`,
      ...Object.fromEntries(
        [..."abc"].map((name) => [
          `node_modules/p/${name}.js`,
          "exports.__esModule = true; exports.default = Object.assign(() => 1, { field: 2 });",
        ]),
      ),
    },
    [1, 1, 2],
  ],
  [
    "a package that leaves out its own extensions",
    {
      "r.ts": `import { a } from "p";${sends("a")}`,
      "node_modules/p/package.json": '{ "type": "module", "main": "index.js" }',
      "node_modules/p/index.js": 'export { a } from "./a";',
      "node_modules/p/a.js": "export const a = 9;",
    },
    9,
  ],
  ["JavaScript beside a broken tsconfig", { "r.js": sends("1"), "tsconfig.json": '{"extends":"./no"}' }, 1],
  ["a CommonJS role in TypeScript", { "r.cts": sends("typeof module as string") }, "object"],
])("a role may use %s", (_, files, value) => {
  expect(firstAnswer(files).answer).toMatchObject({ op: "send", values: [value] });
});

test.each<[string, Files, string, RegExp]>([
  [
    "a syntax error in an import",
    { "r.ts": 'import "./a";', "a.ts": "\nlet = = 1" },
    "a.ts:2",
    /not compile/,
  ],
  ["a missing package", { "r.ts": '\n\nimport "absent";' }, "r.ts:3", /Cannot find module 'absent'/],
  ["`await` outside async", { "r.ts": "export default (s) => {\nawait s.send('Q') }" }, "r.ts:2", /'await'/],
  ["a name declared twice", { "r.ts": `\nlet a; let a;${sends("a")}` }, "r.ts:2", /redeclare/],
  [
    "a missing export",
    { "r.ts": `\nimport { b } from "./a";${sends("b")}`, "a.ts": "export {}" },
    "r.ts:2",
    /'b'/,
  ],
  [
    "a broken tsconfig",
    { "r.ts": sends("1"), "tsconfig.json": '{"extends":"./no"}' },
    "tsconfig.json:1",
    /\.\/no/,
  ],
])("%s is placed", (_, files, place, message) => {
  const { folder, answer } = firstAnswer(files);
  expect(answer).toMatchObject({
    op: "fail",
    at: join(folder, place),
    message: expect.stringMatching(message),
  });
});

const NOISY = `import { execSync, spawn, spawnSync } from "node:child_process"; import { once } from "node:events";
  export default async (s) => {
    const kept = execSync("echo one; cat", { stdio: "inherit" });
    const piped = spawnSync("sh", ["-c", "echo two >&2; echo mine"], { stdio: [0, "pipe", process.stderr] }).stdout;
    const child = spawn("echo", ["three"], { stdio: "inherit" });
    await once(child, "close");
    let status; try { execSync("echo four; exit 3", { stdio: [0, 1, 2] }); } catch (error) { status = error.status; }
    await s.send("Q", [kept, String(piped), child.stdout, status]);
  }`;

test("what a child would have inherited is the role's output", () => {
  expect(firstAnswer({ "r.ts": NOISY }).answer).toMatchObject({
    output: ["one", "two", "three", "four"],
    values: [[null, "mine\n", null, 3]],
  });
});

test("a child's output stays out of --json, and it reads none of our input", () => {
  const folder = folderWith({
    "r.ts": NOISY,
    "m.mpst": 'global G = P -> Q : <any>\nprocess R = request k(G @ P) from "./r.ts"',
  });
  const words = ["bin/rmp-tui.js", "run", join(folder, "m.mpst"), "--json"];
  const { stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8", input: "typed" });
  expect([JSON.parse(stdout).status, stderr, stdout.includes("typed")]).toEqual(["done", "", false]);
});

test("a built-in protocol's import is found as Windows joins it", () => {
  const imported = win32.join(win32.dirname(builtInPath("mcp")), "./lsp.mpst");
  expect(onDisk(imported)).toBe(resolve("fixtures/protocols/lsp.mpst"));
});

test("frames are read in each of the ways in which Windows spells them", () => {
  const stack = [
    "at role (C:/work (old)/r.ts:1:2)",
    "at async role (C:\\work\\r.ts:3:4)",
    "at file:///C:/my%20work/r.ts:5:6",
    "at role (\\\\server\\share\\r.ts:7:8)",
    "at role (node:internal/timers:9:1)",
  ].map((frame) => `\r\n    ${frame}`);
  expect(stackEntries(`Error${stack.join("")}`, win32).map(({ file, line }) => `${file}:${line}`)).toEqual([
    "C:\\work (old)\\r.ts:1",
    "C:\\work\\r.ts:3",
    "C:\\my work\\r.ts:5",
    "\\\\server\\share\\r.ts:7",
  ]);
});
