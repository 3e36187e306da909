import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

/** A folder imports only from those before it. */
const LAYERS = [
  ...["syntax", "types", "engine", "analysis", "timeline", "runtime", "debugger", "export", "tui", "cli"],
  "index.ts",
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

test("a folder imports only from those before it", () => {
  const local = imports.filter(({ wanted }) => /^\..*\.js$/.test(wanted));
  const rank = (path: string) => LAYERS.indexOf(layerOf(path).replace(/\.js$/, ".ts"));
  expect(local.filter(({ file, wanted }) => rank(join(dirname(file), wanted)) > rank(file))).toEqual([]);
  expect(new Set(local.map(({ file }) => layerOf(file)))).toEqual(new Set(LAYERS));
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
