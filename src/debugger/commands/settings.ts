import { MODES, QUEUES, RULES, showWord } from "../../engine/index.js";
import { labelsOf } from "../../protocol/index.js";
import { DISCIPLINES } from "../../reversal/index.js";
import { playersOf } from "../breakpoints.js";
import type { BreakpointJson } from "../results.js";
import type { Shell } from "../shell.js";
import { type Command, oneOf, wholeNumberIn } from "./command.js";

function setOrListBreakpoints(shell: Shell, text: string): void {
  const { breakpoints } = shell.run;
  const plain = ({ number, text }: BreakpointJson): BreakpointJson => ({ number, text });
  shell.report(
    text === ""
      ? { kind: "breakpoints", breakpoints: breakpoints.list.map(plain) }
      : { kind: "breakpoint-set", ...plain(breakpoints.add(text)) },
  );
}

export const settingCommands: Command[] = [
  {
    name: "mode",
    forms: [["mode atomic|decoupled", "steps by whole exchanges, or rule by rule"]],
    execute({ run }, text) {
      run.settings.mode = oneOf(text, MODES, "the mode");
    },
    completions: () => MODES,
  },
  {
    name: "queues",
    forms: [["queues single|local", "shows one queue for a session, or one for each role"]],
    execute({ run }, text) {
      run.settings.queues = oneOf(text, QUEUES, "queues");
    },
    completions: () => QUEUES,
  },
  {
    name: "discipline",
    forms: [
      ["discipline NAME", "goes back by the rules of causal, backtrack, forget or checkpoint from now on"],
      ["discipline", "says which is in force"],
    ],
    execute(shell, text) {
      const { settings } = shell.run;
      if (text === "") shell.report({ kind: "discipline", discipline: settings.discipline });
      else settings.discipline = oneOf(text, DISCIPLINES, "the discipline");
    },
    completions: () => DISCIPLINES,
  },
  {
    name: "seed",
    forms: [["seed N", "sets the seed that decides choices"]],
    execute({ run }, text) {
      run.settings.seed = wholeNumberIn(text, "the seed");
    },
  },
  {
    name: "break",
    forms: [
      ["break rule RULE", "stops run and reverse after a step that does or undoes the rule"],
      ["break role NAME", "stops after an action of that role or location"],
      ["break label LABEL", "stops after a message with that label"],
      ["break line [FILE:]N", "stops after an action written on that line"],
      ["break if CONDITION", "stops where the condition becomes true, as in break if Ping.n == 500"],
      ["break", "lists the breakpoints"],
    ],
    execute: setOrListBreakpoints,
    completions: ({ run }) => [
      ...["rule ", "role ", "label ", "line ", "if "],
      ...RULES.map((rule) => `rule ${rule}`),
      ...Array.from(playersOf(run.system), (name) => `role ${showWord(name)}`),
      ...Array.from(labelsOf(run.system.program), (label) => `label ${showWord(label)}`),
    ],
  },
  {
    name: "delete",
    forms: [["delete N", "deletes a breakpoint"]],
    execute(shell, text) {
      const number = wholeNumberIn(text, "the breakpoint's number");
      shell.run.breakpoints.delete(number);
      shell.report({ kind: "breakpoint-deleted", number });
    },
    completions: ({ run }) => run.breakpoints.list.map(({ number }) => String(number)),
  },
];
