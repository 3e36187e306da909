import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

/** A folder imports only from those before it. */
const LAYERS = [
  ...["support", "language", "protocol", "engine", "reversal", "history", "verify"],
  ...["connect", "roles", "traffic", "play", "debugger", "export", "tui", "cli", "index.ts"],
];

const IMPORT = /(?:\bfrom |\bimport ?\(?)"([^"\s]+)"/g;

function importsOf(file: string): string[] {
  return Array.from(readFileSync(file, "utf8").matchAll(IMPORT), ([, name]) => name);
}

const layerOf = (path: string): string => relative("src", path).split(sep)[0];

const imports = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((name) => /\.tsx?$/.test(name))
  .flatMap((name) => importsOf(join("src", name)).map((wanted) => ({ file: join("src", name), wanted })));

test("every folder has a place in the order", () => {
  expect(readdirSync("src").sort()).toEqual(LAYERS.toSorted());
});

const local = imports
  .filter(({ wanted }) => /^\..*\.js$/.test(wanted))
  .map(({ file, wanted }) => {
    const stem = join(dirname(file), wanted).slice(0, -".js".length);
    return { file, wanted, target: existsSync(`${stem}.ts`) ? `${stem}.ts` : `${stem}.tsx` };
  });

test("a folder imports only from those before it", () => {
  const rank = (path: string) => LAYERS.indexOf(layerOf(path));
  expect(local.filter(({ file, target }) => rank(target) > rank(file))).toEqual([]);
  expect(new Set(local.map(({ file }) => layerOf(file)))).toEqual(new Set(LAYERS));
});

test("a folder is entered only by its door, or by a second door that is loaded lazily", () => {
  const crossing = local.filter(({ file, target }) => layerOf(file) !== layerOf(target));
  const isDoor = (path: string) =>
    /^(?:index|[\w-]+\.door)\.ts$/.test(relative(join("src", layerOf(path)), path));
  expect(crossing.length).toBeGreaterThan(100);
  expect(crossing.filter(({ target }) => !isDoor(target))).toEqual([]);
});

test("no file imports the door of its own folder", () => {
  expect(local.filter(({ file, target }) => target === join("src", layerOf(file), "index.ts"))).toEqual([]);
});

test.each(LAYERS.filter((layer) => layer !== "index.ts"))("the door of %s opens with its job", (layer) => {
  expect(readFileSync(join("src", layer, "index.ts"), "utf8")).toMatch(/^\/\/ [A-Z].*\.\n(?!\/\/)/);
});

test("no imports go in a circle, not even those of types", () => {
  const circles: string[] = [];
  const cleared = new Set<string>();
  const visit = (path: string[]): void => {
    const file = path.at(-1);
    if (path.indexOf(file) < path.length - 1) circles.push(path.slice(path.indexOf(file)).join(" > "));
    else if (!cleared.has(file)) {
      for (const edge of local) if (edge.file === file) visit([...path, edge.target]);
      cleared.add(file);
    }
  };
  for (const { file } of local) visit([file]);
  expect(circles).toEqual([]);
});

test("only the screen imports React or Ink", () => {
  const users = imports.filter(({ wanted }) => /^(?:react|ink)\b/.test(wanted));
  expect(new Set(users.map(({ file }) => layerOf(file)))).toEqual(new Set(["tui"]));
});

test("the built library holds neither Ink nor React, and imports neither", () => {
  const files = new Set([join("dist", "index.js")]);
  const packages = new Set<string>();
  for (const file of files) {
    for (const wanted of importsOf(file))
      if (/^\..*\.js$/.test(wanted)) files.add(join(dirname(file), wanted));
      else packages.add(wanted);
    // The bundler names each file that it takes in.
    for (const [, name] of readFileSync(file, "utf8").matchAll(/^\/\/ .*node_modules\/([^/]+)/gm))
      packages.add(name);
  }
  expect([...packages]).toContain("chevrotain");
  expect([...packages].filter((name) => /^(?:react|ink|yoga)/.test(name))).toEqual([]);
});

test("the built library runs a program when it is imported by the package's name", () => {
  const code = `
    const run = (await import("rmp-tui")).load("fixtures/three-buyer.mpst");
    run.execute("run");
    console.log(run.state().status);`;
  const output = execFileSync(process.execPath, ["--input-type=module", "--eval", code], {
    encoding: "utf8",
  });
  expect(output).toBe("done\n");
});
