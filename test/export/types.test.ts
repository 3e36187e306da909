// What `rmp-tui types` prints: `tsc --strict` takes right roles and refuses wrong ones, and the right ones run.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { Inbox } from "../../src/connect/inbox.js";
import { exportTypes } from "../../src/export/index.js";
import { Names } from "../../src/export/typescript/names.js";
import { type Move, nameStates } from "../../src/export/typescript/states.js";
import { connect, load, type Protocol } from "../../src/index.js";
import { baseOf } from "../../src/protocol/data/types.js";
import { loadProgram } from "../../src/protocol/program.js";
import { rmpTui } from "../cli/support.js";
import { blocksOf } from "../docs/pages.js";
import { loadText } from "../helpers/load.js";
import { folderWith } from "../helpers/runtime.js";

const typesOf = (protocol: Protocol): string =>
  exportTypes(
    "g.mpst",
    protocol.roles.map((role) => ({ protocol, role })),
  );

/** The compiler's errors, by file. */
function compile(files: Record<string, string>, compiler = "typescript"): Record<string, string> {
  const compilerOptions = {
    ...{
      strict: true,
      noUnusedLocals: true,
      noUncheckedIndexedAccess: true,
      exactOptionalPropertyTypes: true,
    },
    ...{ noEmit: true, skipLibCheck: true, module: "nodenext", target: "es2023", types: [] },
    paths: { "rmp-tui": [resolve("dist/index.d.ts")] },
  };
  const folder = folderWith({
    ...files,
    "package.json": '{"type":"module"}',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  const tsc = resolve("node_modules", compiler, "bin/tsc");
  const { stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
    cwd: folder,
    encoding: "utf8",
  });
  const errors: Record<string, string> = stderr ? { stderr } : {};
  for (const error of stdout.split(/\n(?=\S)/).filter(Boolean)) errors[error.split("(")[0]] ??= error;
  return errors;
}

const PROTOCOLS = {
  data: `type Item = {name: string, tags?: [string], size: "S" | "L"}
    global G = C -> S : { put(item: Item, n: int) where n > 0: S -> C : <[int | string]>, quit: end }`,
  senders: `global G = A -> B : { mine: A -> C : found(int), yours: B -> C : { found(string), lost } }`,
  receivers: `global G = choice at A { A -> B : x(int). B -> C : done, A -> C : y(string). C -> B : done, A -> B : z. B -> C : done }`,
  unlabelled: `global G = choice at A { A -> B : <int>. B -> C : done, A -> C : <string>. C -> B : done }`,
  arms: `global G = par { L -> A : a(int). A -> L : ra(int), L -> A : b(string). A -> L : { rb, no } }. L -> A : sum(int)`,
  nested: `global G = par { par { A -> B : a, B -> A : b }. A -> B : c, rec X. A -> C : { more: X, stop: end } }`,
  loop: `global G = rec X. P -> Q : { ping(int): Q -> P : pong(int). X, stop: Q -> P : bye }`,
  odd: `type Promise = {"a b": int} type R1 = [int]
    global G = Größe -> At : { "*/ \\"": At -> Größe : then(class: Promise, next: R1), 200: end, toString: end }`,
};

const protocolOf = (name: string): Protocol => loadText(PROTOCOLS[name]).main;

/** A role that is right by construction: a function for each state. It takes each choice in turn, from `seed` on. */
function rolesOf(protocol: Protocol, types: string, seed: number): string {
  const text = JSON.stringify;
  const sample = (written) => {
    const type = baseOf(written);
    if (type.kind === "record")
      return Object.fromEntries(type.fields.map((field) => [field.name, sample(field.type)]));
    if (type.kind === "list") return [sample(type.item)];
    if (type.kind === "union") return sample(type.options[0]);
    return type.kind === "literal"
      ? type.value
      : type.name === "string"
        ? "text"
        : type.name === "bool" || 10;
  };
  const address = ({ transition: { peer, label } }: Move) => [peer.name, ...(label === null ? [] : [label])];
  const sending = (move: Move): string => {
    const { label, payload } = move.transition;
    const operands = [...address(move), ...payload.map(sample)].map((each) => text(each));
    return `at${move.next}(await s.${label === null ? "send" : "select"}(${operands}))`;
  };
  const handlers = (moves: readonly Move[]) =>
    `{ ${moves.map((move) => `${text(move.transition.label ?? "")}: at${move.next}`)} }`;
  const body = (state): string => {
    if (state.kind === "end") return "s";
    if (state.kind === "fork") return `at${state.next}(await s.par(${state.arms.map((arm) => `at${arm}`)}))`;
    const { moves } = state;
    if (state.kind === "send")
      return `[${moves.map((move) => `async () => ${sending(move)}`)}][(turns.${state.name} = (turns.${state.name} ?? ${seed}) + 1) % ${moves.length}]!()`;
    if (moves.length === 1)
      return `at${moves[0].next}((await s.receive(${address(moves[0]).map((each) => text(each))}))[0])`;
    const peers = [...new Set(moves.map((move) => address(move)[0]))];
    const from = (peer) => handlers(moves.filter((move) => address(move)[0] === peer));
    return peers.length === 1
      ? `s.branch(${text(peers[0])}, ${from(peers[0])})`
      : `s.receiveAny({ ${peers.map((peer) => `${text(peer)}: ${from(peer)}`)} })`;
  };
  const lines = protocol.roles.flatMap((role) => {
    const { states, end, armEnd } = nameStates(role, role.name, new Names());
    const inArms = new Set(states.flatMap((state) => (state.kind === "fork" ? state.arms : [])));
    for (const name of inArms) {
      const state = states.find((each) => each.name === name);
      for (const next of state.moves?.map((move) => move.next) ?? (state.next ? [state.next] : []))
        inArms.add(next);
    }
    return [
      ...states.map(
        (state) =>
          `async function at${state.name}(s: t.${state.name}): Promise<t.${inArms.has(state.name) ? armEnd : end}> { return ${body(state)}; }`,
      ),
      `export const ${role.name} = t.play${role.name}(at${states[0].name});`,
    ];
  });
  return [`import * as t from "./${types}.js";`, "const turns: Record<string, number> = {};", ...lines].join(
    "\n",
  );
}

async function bundled(files: Record<string, string>, entry: string) {
  const folder = folderWith(files);
  const outfile = join(folder, "roles.mjs");
  const alias = { "rmp-tui": resolve("src/connect/typed.ts") };
  const banner = {
    js: 'import { createRequire as at } from "node:module"; const require = at(import.meta.url);',
  };
  buildSync({
    entryPoints: [join(folder, entry)],
    bundle: true,
    format: "esm",
    platform: "node",
    alias,
    banner,
    outfile,
  });
  return import(pathToFileURL(outfile).href);
}

function playThroughConnect(protocol: Protocol, roles) {
  const inboxes = new Map(protocol.roles.map(({ name }) => [name, new Inbox()]));
  return Promise.all(
    [...inboxes].map(([role, inbox]) => {
      const send = (frame: string) => inboxes.get(JSON.parse(frame).to).put(frame);
      return connect({ protocol, role, transport: { send, receive: () => inbox.take(), close() {} } }).run(
        roles[role],
      );
    }),
  );
}

const WRONG: [string, string, string, string, RegExp][] = [
  [
    "a peer",
    "loop",
    "P",
    'await s.select("R", "stop");',
    /'"R"' is not assignable to parameter of type '"Q"'/,
  ],
  [
    "a label",
    "loop",
    "P",
    'await s.select("Q", "pnig", 1);',
    /'"pnig"' is not assignable to parameter of type '"(ping" \| "stop|stop" \| "ping)"'/,
  ],
  [
    "a payload",
    "loop",
    "P",
    'await s.select("Q", "ping", "1");',
    /'string' is not assignable to parameter of type 'number'/,
  ],
  ["a missing value", "loop", "P", 'await s.select("Q", "ping");', /Expected 3 arguments, but got 2/],
  [
    "a call out of order",
    "loop",
    "P",
    'await (await s.select("Q", "ping", 1)).select("Q", "stop");',
    /'select' does not exist on type 'PReceivesPong'/,
  ],
  [
    "a missing await",
    "loop",
    "P",
    's.select("Q", "ping", 1).receive("Q", "pong");',
    /'receive' does not exist on type 'Promise</,
  ],
  [
    "a received label",
    "loop",
    "P",
    'await (await s.select("Q", "stop")).receive("Q", "pong");',
    /'"pong"' is not assignable to parameter of type '"bye"'/,
  ],
  [
    "a received value",
    "loop",
    "Q",
    'await s.branch("P", { ping: (_, n) => n.length, stop() {} });',
    /'length' does not exist on type 'number'/,
  ],
  ["an unhandled branch", "loop", "Q", 'await s.branch("P", { ping() {} });', /'stop' is missing/],
  [
    "an unknown branch",
    "loop",
    "Q",
    'await s.branch("P", { ping() {}, stop() {}, pause() {} });',
    /'pause' does not exist/,
  ],
  [
    "an early return",
    "loop",
    "P",
    'return s.select("Q", "stop");',
    /'PReceivesBye' is not assignable to type 'PEnd'/,
  ],
  [
    "a round that is cut short",
    "loop",
    "P",
    'for (;;) s = await s.select("Q", "ping", 1);',
    /'PReceivesPong'.* 'PSendsPingOrStop'/,
  ],
  [
    "a missing field",
    "data",
    "C",
    'await s.select("S", "put", { name: "a" }, 1);',
    /'size' is missing .* 'Item'/,
  ],
  [
    "a field's value",
    "data",
    "C",
    'await s.select("S", "put", { name: "a", size: "M" }, 1);',
    /'"M"' is not assignable/,
  ],
  ["an unheard sender", "senders", "C", "await s.receiveAny({ A: { found() {} } });", /'B' is missing/],
  [
    "one sender's unhandled branch",
    "senders",
    "C",
    "await s.receiveAny({ A: { found() {} }, B: { found() {} } });",
    /'lost' is missing/,
  ],
  [
    "another peer's label",
    "receivers",
    "A",
    'await s.select("C", "x", 1);',
    /'"x"' is not assignable to parameter of type '"y"'/,
  ],
  [
    "another peer's payload",
    "unlabelled",
    "A",
    'await s.send("C", 1);',
    /'number' is not assignable to parameter of type 'string'/,
  ],
  [
    "another arm's message",
    "arms",
    "L",
    'await s.par(async (a) => { await a.select("A", "b", ""); throw 0; }, () => { throw 0; });',
    /Argument of type '"b"' is not assignable to parameter of type '"a"'/,
  ],
  [
    "an unfinished arm",
    "arms",
    "L",
    'await s.par((a) => a.select("A", "a", 1), () => { throw 0; });',
    /'LReceivesRa' is not assignable to type 'LArmEnd'/,
  ],
  ["a missing arm", "arms", "L", "await s.par(() => { throw 0; });", /Expected 2 arguments, but got 1/],
  [
    "a send before the arms",
    "arms",
    "L",
    'await s.select("A", "sum", 1);',
    /'select' does not exist on type 'LRunsArms'/,
  ],
];

describe("generated types", () => {
  const protocols = {
    ...Object.fromEntries(Object.keys(PROTOCOLS).map((name) => [name, protocolOf(name)])),
    calls: loadProgram("fixtures/Pawn.nuscr").main,
  };
  const filesFor = (name: string, seed = 0) => ({
    [`${name}.ts`]: typesOf(protocols[name]),
    [`${name}-roles.ts`]: rolesOf(protocols[name], name, seed),
  });

  test.each(["typescript", "typescript-6"])(
    "let %s take each right role, and refuse each wrong one readably",
    (compiler) => {
      const files = Object.assign({}, ...Object.keys(protocols).map((name) => filesFor(name)));
      for (const [what, types, role, code] of WRONG)
        files[`${what}.ts`] =
          `import { play${role} } from "./${types}.js"; export default play${role}(async (s) => { ${code} ${code.startsWith("return") ? "" : "throw 0;"} });`;
      const expected = WRONG.map(([what, , , , words]) => [`${what}.ts`, expect.stringMatching(words)]);
      expect(compile(files, compiler)).toEqual(Object.fromEntries(expected));
    },
  );

  test.each(Object.keys(protocols))("run through connect, on each branch: %s", async (name) => {
    for (const seed of [0, 1, 2]) {
      const roles = await bundled(filesFor(name, seed), `${name}-roles.ts`);
      expect(await playThroughConnect(protocols[name], roles)).toHaveLength(protocols[name].roles.length);
    }
  });

  test.each([
    ["arms", "L"],
    ["senders", "C"],
    ["calls", "Broker"],
  ])("run in the debugger, forward and back: %s", (name, role) => {
    const { name: protocol } = protocols[name];
    const folder = folderWith({
      ...filesFor(name),
      "Pawn.nuscr": readFileSync("fixtures/Pawn.nuscr"),
      "role.ts": `export { ${role} as default } from "./${name}-roles.js";`,
      "main.mpst": `${PROTOCOLS[name] ?? 'import "./Pawn.nuscr"'}\nprocess It = request k(${protocol} @ ${role}) from "./role.ts"`,
    });
    const run = load(join(folder, "main.mpst"));
    onTestFinished(() => run.close());
    for (const command of ["run", "back 3", "run"]) run.execute(command);
    expect(run.state()).toMatchObject({ status: "done", problems: [] });
  });

  test("leave guards, and a state that is used twice, to the run", async () => {
    const files = {
      "data.ts": typesOf(protocols.data),
      "c.ts": `import { playC } from "./data.js"; export const said: string[] = [];
        export default playC(async (s) => {
          await s.select("S", "put", { name: "a", size: "S" }, 0).catch((error) => said.push(error.message));
          await s.select("S", "put", { name: "a", size: "S" }, 1);
          return s.select("S", "quit");
        });`,
    };
    const { default: role, said } = await bundled(files, "c.ts");
    const transport = { send() {}, receive: async () => undefined, close() {} };
    await expect(connect({ protocol: protocols.data, role: "C", transport }).run(role)).rejects.toThrow(
      "the state CSendsPutOrQuit has been used already",
    );
    expect(said).toEqual([expect.stringContaining("n > 0")]);
  });

  test("take the manual's roles, and the shop but for its bug", async () => {
    const shop = (name: string) => readFileSync(`fixtures/shop/${name}.ts`, "utf8");
    const printed = await rmpTui("fixtures/shop", "types shop.mpst");
    expect(printed).toEqual({ status: 0, stdout: shop("checkout"), stderr: "" });
    const files = Object.fromEntries(
      ["checkout", "bank", "customer", "shop"].map((name) => [`${name}.ts`, shop(name)]),
    );
    files["order.ts"] = (await rmpTui("fixtures", "types gateway.mpst --role Gateway")).stdout;
    files["node.d.ts"] = "declare const process: { env: Record<string, string> };";
    const blocks = blocksOf("docs/typed-sessions.md");
    for (const { language, line, text } of blocks)
      if (language === "typescript") files[`manual-${line}.ts`] = text;
    const errors = compile({ ...files, "shop.ts": shop("shop").replace("@ts-expect-error", "") });
    expect(Object.keys(errors)).toEqual(["shop.ts"]);
    expect(blocks.map(({ text }) => text.trim())).toContain(errors["shop.ts"].trim());
  });

  test.runIf(process.env.RMP_CORPUS)("check a client and a server of Scribble's SMTP protocol", () => {
    const protocol = loadProgram(join(process.env.RMP_CORPUS, "scribble/demos/Smtp.scr")).main;
    expect(
      compile({ "smtp.ts": typesOf(protocol), "roles.ts": rolesOf(protocol, "smtp", 0) }, "typescript-6"),
    ).toEqual({});
  });
});
