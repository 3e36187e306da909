// The package as users get it, outside the checkout.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { PosedTerminal } from "../../.config/posed-terminal.js";
import { folderOf, repositoryOf, run } from "./support.js";

const MANIFEST = JSON.parse(readFileSync("package.json", "utf8"));
/** Folders that each hold another version of `node`. */
const OTHER_NODES = process.env.RMP_OTHER_NODES?.split(delimiter) ?? [];
const RUNTIME_PACKAGES = Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages)
  .filter(([path, { dev, devOptional }]) => path !== "" && !dev && !devOptional)
  .map(([path]) => path.split("/")[1]);
const INSTALL = ["install", "--engine-strict", "--prefer-offline"];

const CONSUMER = `import { CommandError, connect, load, type Session, type State } from "rmp-tui";

const run = load("node_modules/rmp-tui/fixtures/three-buyer.mpst", { mode: "atomic", seed: 1 });
run.execute("run");
const { status }: State = run.state();
let refused = false;
try {
  run.execute("expect status deadlock");
} catch (error) {
  refused = error instanceof CommandError;
}

const { port1, port2 } = new MessageChannel();
const protocol = "main.mpst";
const sending = connect({ protocol, role: "P", transport: port1 }).run((s: Session) => s.send("Q", "hello"));
const greeting: string = await connect({ protocol, role: "Q", transport: port2 }).receive<string>("P");
await sending;
console.log(status, refused, greeting);

// @ts-expect-error The options have real types, not "any".
export const misuse = () => load("main.mpst", { mode: "sideways" });
`;

const LIVE_PROGRAM = {
  "main.mpst": 'global G = P -> Q : <string>\nprocess Greeter = request k(G @ P) from "./greeter.ts"\n',
  "greeter.ts": `import { ProtocolViolation, type Session } from "rmp-tui";
    export default async (s: Session): Promise<void> => s.send("Q", \`a \${ProtocolViolation.name}\`);`,
};

let root: string;
let repository: string;
let tarball: string;

beforeAll(async () => {
  root = mkdtempSync(join(tmpdir(), "rmp-install-"));
  repository = await repositoryOf(resolve("."), join(root, "repository"));

  await run(repository, "npm", "pack", "--pack-destination", root);
  tarball = join(root, `${MANIFEST.name}-${MANIFEST.version}.tgz`);
});

afterAll(() => rmSync(root, { recursive: true, force: true }));

it("has a lockfile that pins every package and names no registry", () => {
  const { "": _, ...packages } = JSON.parse(readFileSync("package-lock.json", "utf8")).packages;
  expect(Object.keys(packages)).toContain("node_modules/esbuild");
  expect(
    Object.keys(packages).filter((name) => packages[name].resolved || !packages[name].integrity),
  ).toEqual([]);
});

/** With `node`, the command is started by that program, and not by the one on the PATH. */
async function expectCommandToWork(command, name, node?) {
  const elsewhere = folderOf(join(root, `${name}, any földer`), LIVE_PROGRAM);
  const rmp = (...words) =>
    node ? run(elsewhere, node, command, ...words) : run(elsewhere, command, ...words);
  expect((await rmp("--version")).stdout).toBe(`${MANIFEST.version}\n`);
  expect(await rmp("three-buyer.mpst")).toMatchObject({
    stdout: expect.stringContaining("done after 12 steps"),
    stderr: expect.stringContaining("bundled example"),
  });
  expect((await rmp("run", "main.mpst")).stdout).toMatch(/"a ProtocolViolation".*\ndone after/);
  expect(JSON.parse((await rmp("run", "live-ping.mpst", "--json")).stdout).status).toBe("done");
  // Only Z3 can accept this one.
  expect((await rmp("check", "quota.mpst")).stdout).toContain("Quota: accepted");
}

describe.each([
  ["a tarball", () => tarball],
  ["a git URL", () => `git+${pathToFileURL(repository)}`],
])("installed from %s", (name, source) => {
  let project: string;
  const installed = (...path) => join(project, "node_modules", ...path);

  beforeAll(async () => {
    project = folderOf(join(root, name), {
      ...LIVE_PROGRAM,
      "package.json": '{ "type": "module" }',
      "consumer.ts": CONSUMER,
    });
    await run(project, "npm", ...INSTALL, source());
  });

  it("holds the product, the examples and the manual, and no more", () => {
    const files = readdirSync(installed("rmp-tui"), { recursive: true }).filter(
      (path) => /\.\w+$/.test(path) && !path.startsWith("node_modules/"),
    );
    const allowed =
      /^(?:package\.json|README\.md|bin\/rmp-tui\.js|dist\/[\w.-]+|docs\/[\w-]+\.(?:md|svg)|fixtures\/.*(?<!\.js))$/;
    expect(files.filter((path) => !allowed.test(path))).toEqual([]);
    const wanted = [
      "LICENSE",
      "dist/THIRD-PARTY-LICENSES.txt",
      ...readdirSync("docs").map((page) => `docs/${page}`),
    ];
    expect(wanted.filter((path) => !existsSync(installed("rmp-tui", path)))).toEqual([]);
    const packagesIn = (...path) => readdirSync(installed(...path)).filter((entry) => !entry.startsWith("."));
    expect(packagesIn()).toEqual(["rmp-tui"]);
    expect(packagesIn("rmp-tui", "node_modules").sort()).toEqual(RUNTIME_PACKAGES.toSorted());
  });

  it("runs bundled examples and live TypeScript from any folder", () =>
    expectCommandToWork(installed(".bin", "rmp-tui"), name));

  it.each(OTHER_NODES)("runs on the Node in %s, though it was built on this one", async (folder) => {
    const node = join(folder, "node");
    const version = (await run(project, node, "--version")).stdout.trim();
    expect(version).not.toBe(process.version);
    const command = installed("rmp-tui", "bin", "rmp-tui.js");
    await expectCommandToWork(command, `${name} on ${version}`, node);
    const screen = new PosedTerminal(project, [command, "three-buyer.mpst"], undefined, node);
    onTestFinished(() => screen.close());
    await screen.until("event 0/0");
    await screen.press("l", "event 1/1");
  });

  it("works as a global command", async () => {
    const prefix = folderOf(join(root, `global, from ${name}`));
    await run(prefix, "npm", ...INSTALL, "--global", "--prefix", prefix, source());
    await expectCommandToWork(join(prefix, "bin", "rmp-tui"), `global, from ${name}`);
  });

  it("is a library that a strict TypeScript program compiles against and runs", async () => {
    const tools = join(repository, "node_modules");
    const options = `--strict --exactOptionalPropertyTypes --module nodenext --target es2023 --lib es2023 --types node`;
    const compile = [
      ...options.split(" "),
      "--typeRoots",
      join(tools, "@types"),
      "consumer.ts",
      "greeter.ts",
    ];
    await run(project, process.execPath, join(tools, "typescript", "bin", "tsc"), ...compile);
    expect((await run(project, process.execPath, "consumer.js")).stdout).toBe("done true hello\n");
  });
});

it("works as a global command from a clone, as the README says", async () => {
  const prefix = folderOf(join(root, "linked"));
  await run(repository, "npm", ...INSTALL, "--global", "--prefix", prefix, ".");
  await expectCommandToWork(join(prefix, "bin", "rmp-tui"), "linked");
});
