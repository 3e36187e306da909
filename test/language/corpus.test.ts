import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModule } from "../../src/language/load.js";
import { InputError, isError } from "../../src/support/diagnostics.js";
import { readSource } from "../../src/support/index.js";

const corpus = process.env.RMP_CORPUS;

/** The files of a folder, each with the codes of the errors that reading it gives. */
function read(folder: string): { name: string; errors: string[] }[] {
  const root = join(corpus ?? "", folder);
  const names = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(scr|global)$/.test(name),
  );
  expect(names).not.toEqual([]);
  return names.map((name) => {
    try {
      const faults = loadModule(join(root, name), readSource).globals.flatMap(
        ({ diagnostics }) => diagnostics,
      );
      return { name, errors: faults.filter(isError).map(({ code }) => code) };
    } catch (fault) {
      if (!(fault instanceof InputError)) throw fault;
      return { name, errors: fault.diagnostics.map(({ code }) => code) };
    }
  });
}

describe.skipIf(!corpus)("other projects' files", () => {
  test.each(["scribble/good", "scribble/demos", "mpstk/good"])("every file of %s loads", (folder) => {
    expect(read(folder).filter(({ errors }) => errors.some((code) => code !== "not-supported"))).toEqual([]);
  });

  test("every reachability fault is found by reading alone", () => {
    expect(read("scribble/bad/reach").filter(({ errors }) => errors.length === 0)).toEqual([]);
  });
});
