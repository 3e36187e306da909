import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { integer, negated, repeatable } from "../../src/cli/flags.js";
import { helpFor } from "../../src/cli/help.js";
import { SUBCOMMANDS, USAGES } from "../../src/cli/subcommands.js";
import { folderWith } from "../helpers/runtime.js";
import { rmpTui } from "./support.js";

test.each(USAGES)("the examples of $name are its own, and use only its flags", async (usage) => {
  expect(usage.examples).not.toEqual([]);
  for (const [line] of usage.examples) {
    expect(helpFor(usage)).toContain(`rmp-tui ${line}`);
    const words = line.replace(/ [>|] .*/, "").split(" ");
    expect(await parseArguments(words)).toMatchObject({ subcommand: { name: usage.name }, warnings: [] });
  }
});

test("a flag takes a value in every subcommand or in none", () => {
  const flags = USAGES.flatMap(({ flags }) => Object.entries(flags));
  const switches = flags.filter(([, { operand }]) => !operand).map(([name]) => name);
  expect(flags.filter(([name, { operand }]) => operand && switches.includes(name))).toEqual([]);
});

test.each(SUBCOMMANDS)("there are two ways to ask for the help of $name", async ({ name }) => {
  for (const words of [
    [name, "--help"],
    ["help", name],
  ])
    expect(await parseArguments(words)).toMatchObject({ subcommand: { name }, flags: { help: true } });
});

test("a flag that the subcommand does not use earns a warning, and changes nothing else", async () => {
  const [plain, flagged] = await Promise.all(
    ["", "--seed 3"].map((flag) => rmpTui("fixtures", `project swap.mpst ${flag}`)),
  );
  expect(flagged).toEqual({
    ...plain,
    stderr: expect.stringMatching(/^warning: project does not use --seed; it is for .*run/),
  });
});

test("a repeatable flag keeps every value, and a negated one is on until it is given", () => {
  expect(repeatable(integer(0, "")).read(["1", "2"], "--port")).toEqual([1, 2]);
  expect([[], ["false"]].map((texts) => negated("").read(texts, "--mouse"))).toEqual([true, false]);
});

test("what follows -- is never read as a flag", async () => {
  const tail = ["--json", "-x", "007", "--", ""];
  for (const { name, takesCommand } of SUBCOMMANDS)
    expect(await parseArguments([name, "a", "--", ...tail])).toMatchObject({
      flags: { json: false },
      ...(takesCommand ? { files: ["a"], command: tail } : { files: ["a", ...tail], command: [] }),
    });
});

test("a file that is named like a newer subcommand opens, unless the subcommand is plainly meant", async () => {
  const folder = folderWith({ completion: "global G = A -> B : <int>" });
  expect((await rmpTui(folder, "completion --seed 1")).stdout).toContain("done after 2 steps");
  expect((await rmpTui(folder, "completion fish")).stdout).toMatch(/^complete -c rmp-tui/);
});

const OFFERS = [
  ["expl", ["explore"]],
  ["--json explore --max-sta", ["--max-states"]],
  ["run --mode d", ["decoupled"]],
  ["project --se", []],
  ["completion z", ["zsh"]],
  ["check only", ["only.mpst"]],
  ["run --log only", ["only.mpst"]],
] as const;

/** For each shell, a program that prints what it offers after a line. */
const ASKING = {
  bash: (line: string) =>
    `COMP_WORDS=(rmp-tui ${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _rmp_tui; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: (line: string) => `complete -C 'rmp-tui ${line}' | cut -f1`,
  // zsh completes only in its line editor, which needs a terminal.
  zsh: (line: string) => `zmodload zsh/zpty; zpty editor zsh -f
    zpty -w editor 'autoload compinit; compinit -u -D; source ./script; rmp-tui() { print -r -- "<$@[-1]>"; exit }'
    zpty -w editor $'rmp-tui ${line}\\t'
    zpty -r editor shown '*<[-a-z]*>'; offer=\${\${shown##*<}%>*}
    [[ ' ${line}' == *" $offer" ]] || print -r -- $offer`,
};

describe.each(Object.keys(ASKING))("completion in %s", (shell) => {
  test.skipIf(spawnSync(shell, ["--version"]).error)(
    "offers commands, their own flags, values and files",
    async () => {
      const { stdout: script } = await rmpTui(".", `completion ${shell}`);
      const cwd = folderWith({ script, "only.mpst": "" });
      for (const [line, offers] of OFFERS) {
        const program = `${shell === "zsh" ? "" : "source ./script; "}${ASKING[shell](line)}`;
        const { stdout, stderr } = spawnSync(shell, ["-c", program], {
          cwd,
          encoding: "utf8",
          timeout: 60_000,
        });
        expect([line, stdout.split("\n").filter(Boolean), stderr]).toEqual([line, offers, ""]);
      }
    },
  );
});
