// What the manual shows is what the built product does.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { load } from "../../dist/index.js";
import { expectConsoleBlock, folderFor, isShownAs, runIn } from "./console.js";
import { blocksIn, blocksOf, codeSpans, PAGES, proseOf } from "./pages.js";

const HAS_PYTHON = spawnSync("python3", ["--version"]).status === 0;

it("matches output line for line, but for a line of dots", () => {
  expect(["a.\nb\nc\n", "a.\n…\n", "…\nb\n…\nc\n"].map((shown) => isShownAs("a.\nb\nc\n", shown))).toEqual([
    true,
    true,
    true,
  ]);
  expect(["a.\nb\n", "..\nb\nc\n", "…\nb\n", ""].some((shown) => isShownAs("a.\nb\nc\n", shown))).toBe(false);
});

describe("a program", () => {
  const programs = blocksIn("mpst").filter(({ text }) => /^global /m.test(text));
  it.each(programs)("loads: $place", ({ text }) => {
    const run = load("fixtures/example.mpst", { text });
    expect(run.state().forward[0]).toMatch(/^Init /);
    run.close();
  });
});

describe("a console session", () => {
  // The tutorial's depend on its other steps, and run with them.
  const pages = PAGES.filter(
    (page) => page !== "docs/tutorial.md" && blocksOf(page).some(({ language }) => language === "console"),
  );
  it.each(pages.filter((page) => HAS_PYTHON || page !== "docs/programs.md"))(
    "prints what %s shows",
    (page) => {
      const folder = folderFor(page);
      for (const block of blocksOf(page)) if (block.language === "console") expectConsoleBlock(folder, block);
    },
  );
});

describe("TypeScript", () => {
  const examples = blocksIn("ts");

  it("compiles under strict against the package's declarations", () => {
    const folder = folderFor("docs/commands.md");
    const files = examples.map(({ place, text }) => {
      const file = `${place.replace(/\W/g, "-")}.ts`;
      writeFileSync(join(folder, file), text);
      return file;
    });
    const options = "--noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node";
    const command = `"${resolve("node_modules/.bin/tsc")}" ${options} ${files.join(" ")}`;
    expect(runIn(folder, command)).toEqual({ status: 0, output: "" });
  });

  it.each(examples.filter(({ text }) => /\bload\(/.test(text)))("runs: $place", ({ place, text }) => {
    const folder = folderFor(place.split(":")[0]);
    writeFileSync(join(folder, "example.ts"), text);
    const { status, output } = runIn(
      folder,
      `"${resolve("node_modules/.bin/esbuild")}" example.ts --outfile=example.js && node example.js`,
    );
    expect(status, output).toBe(0);
  });

  it.runIf(HAS_PYTHON)("plays the program of programs.md to the end", () => {
    const folder = folderFor("docs/programs.md");
    const program = blocksOf("docs/programs.md").find(({ language }) => language === "python");
    writeFileSync(join(folder, "tickets/hall.py"), program.text);
    expect(runIn(folder, "rmp-tui run tickets/tickets.mpst --quiet").output).toMatch(/^done /);
  });

  it("plays the live role of implementations.md to the end", () => {
    const folder = folderFor("docs/implementations.md");
    const role = blocksOf("docs/implementations.md").find(({ text }) => text.includes("export default"));
    writeFileSync(join(folder, "live-ping.ts"), role.text);
    expect(runIn(folder, "rmp-tui run live-ping.mpst --quiet").output).toMatch(
      /^done .* 3 messages received/,
    );
  });
});

it("shows the state that the script of formats.md prints, and explains each field", () => {
  const page = "docs/formats.md";
  const { text } = blocksOf(page).find(({ language }) => language === "json");
  const state = JSON.parse(runIn(folderFor(page), "rmp-tui replay hello.rmp --json").output);
  expect(JSON.parse(text)).toEqual(state);
  const [session] = state.sessions;
  const parts = [state, state.last, state.threads[0], session, session.pending[0], session.monitors.A];
  expect(codeSpans(proseOf(page))).toEqual(expect.arrayContaining(parts.flatMap(Object.keys)));
});
