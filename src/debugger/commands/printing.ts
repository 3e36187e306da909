// Commands that show the value of an expression, once or from now on.
import { allThreads } from "../../engine/index.js";
import { variablesOf } from "../../history/index.js";
import { readingOf, WatchedExpression } from "../readings.js";
import type { Shell } from "../shell.js";
import { CommandError } from "../task.js";
import type { Command } from "./command.js";

function variableNames({ run }: Shell): string[] {
  return allThreads(run.configuration).flatMap((thread) =>
    Array.from(variablesOf(thread), ([name]) => [name, `${thread.location.name}.${name}`]).flat(),
  );
}

function reportWatches(shell: Shell): void {
  shell.report({ kind: "watches", watches: shell.watches.map((watch) => watch.read(shell.run)) });
}

export const printingCommands: Command[] = [
  {
    name: "print",
    forms: [
      [
        "print EXPR",
        "gives its value now; Ann.n is a thread's variable, and a bare name is found in any thread or in the last message",
      ],
    ],
    execute(shell, text) {
      if (text === "") throw new CommandError("print needs an expression, such as a variable's name");
      const reading = readingOf(shell.run, text);
      if (reading.value === undefined) throw new CommandError(reading.text);
      shell.report({ kind: "value", ...reading });
    },
    completions: variableNames,
  },
  {
    name: "watch",
    forms: [
      ["watch EXPR", "keeps its value on the screen; a script prints it after each command that changes it"],
      ["watch", "lists the watches"],
    ],
    execute(shell, text) {
      if (text === "") return reportWatches(shell);
      const watch = new WatchedExpression(shell.run, text);
      shell.watches = [...shell.watches.filter(({ expression }) => expression !== text), watch];
    },
    completions: variableNames,
  },
  {
    name: "unwatch",
    forms: [["unwatch [EXPR]", "drops that watch, or all"]],
    execute(shell, text) {
      const kept = shell.watches.filter(({ expression }) => text !== "" && expression !== text);
      if (kept.length === shell.watches.length)
        throw new CommandError(
          `${text || "nothing"} is ${text ? "not " : ""}watched; "watch" lists the watches`,
        );
      shell.watches = kept;
    },
    completions: ({ watches }) => watches.map(({ expression }) => expression),
  },
];

export function reportChangedWatches(shell: Shell): void {
  for (const watch of shell.watches) {
    const reading = watch.readIfChanged(shell.run);
    if (reading) shell.report({ kind: "watched", ...reading });
  }
}
