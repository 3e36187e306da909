// The lines around the panes: header, problems and message.

import { basename } from "node:path";
import { globalLine } from "../debugger/index.js";
import { isStable } from "../engine/index.js";
import { describeMove } from "../history/index.js";
import { count } from "../support/index.js";
import type { Scene } from "./panes/pane.js";
import { stepLine } from "./panes/pieces.js";
import type { Prompt } from "./prompt.js";
import type { Line, Typesetter } from "./text.js";
import { theme } from "./theme.js";
import { type View, warningsOf } from "./view.js";

export function headerLine(
  { run, outcome }: Scene,
  view: View,
  typesetter: Typesetter,
  width: number,
): string {
  const { timeline, settings, configuration, system } = run;
  const { status } = outcome;
  const warnings = warningsOf(run).length;
  const isPast = timeline.event < timeline.branch.length;
  const facts: Line = [
    `  ${settings.mode}  `,
    [`event ${timeline.event}/${timeline.branch.length}`, isPast ? theme.cursor : undefined],
    [`  ${status}`, status === "done" ? theme.good : status === "running" ? undefined : theme.bad],
    [` · ${isStable(configuration) ? "stable" : "unstable"}`, theme.dim],
  ];
  const alerts: Line = [
    [view.sourceChanged ? "  source changed: r" : "", theme.notice],
    [warnings > 0 ? `  ! ${count(warnings, "warning")}` : "", theme.notice],
    [isPast && width >= 100 ? "  in the past: a step starts a branch" : "", theme.dim],
  ];
  const help = " ? help ";
  const roomForName = Math.max(12, width - typesetter.widthOf([...facts, ...alerts, help]) - 1);
  const left: Line = [
    [` ${typesetter.shortened(basename(system.program.module.source.path), roomForName)}`, theme.strong],
    ...facts,
    ...alerts,
  ];
  if (typesetter.widthOf(left) + help.length > width) return typesetter.fit(left, width);
  return typesetter.fit(left, width - help.length) + theme.dim(help);
}

export function problemLines(
  { outcome: { problems } }: Scene,
  typesetter: Typesetter,
  width: number,
  most: number,
): string[] {
  const lines = problems.slice(0, most).flatMap(({ kind, at, message }) => {
    const line: Line = [[` ✗ ${kind}`, theme.bad], [` ${basename(at)} `, theme.dim], message];
    return typesetter.wrap(line, width, most, 3);
  });
  return lines.slice(0, most);
}

export function messageLine(
  { run, move }: Scene,
  { progress, shownMessage: message }: View,
  prompt: Prompt,
): Line {
  if (prompt.candidates.length > 0) {
    const shared = (prompt.text ?? "").indexOf(" ") + 1;
    // The list moves along with tab, so that the present candidate and those after it are in view.
    const first = Math.max(0, prompt.candidates.indexOf(prompt.text ?? "") - 1);
    return prompt.candidates
      .slice(first, first + 40)
      .map((one) => [`  ${one.slice(shared)}`, one === prompt.text ? theme.cursor : theme.dim]);
  }
  if (progress !== null) return [[` ${progress}`, theme.notice]];
  if (message) {
    const { tone, text } = message;
    return [
      tone === "error"
        ? [` ✗ ${text}`, theme.bad]
        : [` ${text}`, tone === "notice" ? theme.notice : undefined],
    ];
  }
  if (!move) return [[" Press → to start.", theme.dim]];
  return [" ", ...stepLine(run, move.step), `  ${describeMove(move, 30)}  `, [globalLine(move), theme.dim]];
}
