import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMANDS, completions, execute } from "../../src/debugger/commands/index.js";
import { openFile } from "../../src/debugger/open-file.js";
import { Shell } from "../../src/debugger/shell.js";
import { stateOf } from "../../src/debugger/state.js";
import { CommandError } from "../../src/debugger/task.js";
import { eventLine } from "../../src/debugger/wording.js";
import { RULES } from "../../src/engine/step.js";
import { finish } from "../../src/support/recursion.js";

const SEED = Number(process.env.S ?? 0);
const N = Number(process.env.N ?? 1);
const FILES = [
  ...[
    "three-buyer-as-printed.mpst",
    "parallel-delegation.mpst",
    "nested-delegation.mpst",
    "two-sessions.mpst",
  ],
  ...["recursive-choice.mpst", "late-delegation.mpst", "canary-release.global"],
];

/** They name a file or start a program, and no random text may become a path or a line for the shell. */
const LEFT_OUT = ["save", "load", "play", "amend", "omit"];
const NAMES = COMMANDS.map(({ name }) => name).filter((name) => !LEFT_OUT.includes(name));

const PIECES = [
  ...["0", "1", "2", "-1", "+1", "1:1", "2:+1", "1e3", "9".repeat(20), "#1", "#2", ".1", ".n", ".1.2#1"],
  ...["var", "choice", "start", "end", "if", "line", "store", "same", "enabled", "FVal1", "BCho2", "BVal2"],
  ...[
    "(",
    ")",
    "(1)",
    "()",
    '("a", [1])',
    "<1>",
    "{{ 0 }}",
    '"',
    "==",
    "*",
    "\\",
    "\x1b",
    "\0",
    "é",
    "\ud800",
  ],
  ...["__proto__", "constructor", ...RULES],
];

const number = fc.noBias(fc.nat(99_999));
const pick = <Item>(items: readonly Item[], at: number): Item => items[at % items.length];

/** A completion, which mostly succeeds, or a command with words that nearly make sense. */
function lineFor(shell: Shell, [kind, name, ...dice]: readonly number[]): string {
  // A redo succeeds only soon after a rollback, which chance alone seldom brings about.
  if (shell.run.lastRollback && kind % 7 === 0) return "redo";
  const command = kind % 4 === 0 ? "do" : pick(NAMES, name);
  const line = pick([...completions(shell, `${command} `), command, `${command} 2`], dice[0]);
  if (kind % 3 > 0) return line;
  const locations = shell.run.system.sites.flatMap((site) => [site.name, site.role.name]);
  const words = dice
    .slice(0, 1 + (kind % 5))
    .map((at) => (at % 7 === 0 ? "" : " ") + pick(at % 2 === 0 ? locations : PIECES, at >> 1));
  return (kind % 2 === 0 ? line : `${command} ${kind % 7 < 3 ? pick(RULES, name) : ""}`) + words.join("");
}

test("any line gives a result or a command's error, and a line that fails changes nothing", () => {
  const [passed, failed] = [new Set<string>(), new Set<string>()];
  const lines = fc.array(fc.array(number, { minLength: 7, maxLength: 7 }), { minLength: 60, maxLength: 60 });
  fc.assert(
    fc.property(fc.constantFrom(...FILES), lines, (file, lines) => {
      const shell = new Shell({ step: (move) => eventLine(move, 0, "single"), list() {} }, { maxSteps: 30 });
      openFile(shell, `fixtures/${file}`);
      for (const dice of lines) {
        const line = lineFor(shell, dice);
        const before = stateOf(shell.run);
        try {
          finish(execute(shell, line));
          passed.add(line.split(" ")[0]);
        } catch (error) {
          if (!(error instanceof CommandError)) throw new Error(JSON.stringify(line), { cause: error });
          expect(error.message).not.toMatch(/undefined|\[object|NaN/);
          expect(stateOf(shell.run)).toEqual(before);
          failed.add(line.split(" ")[0]);
        }
      }
    }),
    { seed: 1 + SEED, numRuns: 50 * N, endOnFailure: true },
  );
  expect(NAMES.filter((name) => !passed.has(name) || !failed.has(name))).toEqual([]);
});
