// The lines around the panes: header, problems, message and footer.
import { basename } from "node:path";
import { describeMove } from "../analysis/describe.js";
import { count, globalLine } from "../debugger/wording.js";
import { isStable } from "../engine/configuration.js";
import { BINDINGS } from "./bindings.js";
import type { Scene } from "./panes/pane.js";
import { stepLine } from "./panes/pieces.js";
import type { Prompt } from "./prompt.js";
import { type Line, shortened, type Typesetter } from "./text.js";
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
  const roomForName = Math.max(12, width - typesetter.widthOf([...facts, ...alerts]) - 1);
  const left: Line = [
    [
      ` ${shortened(typesetter.safe(basename(system.program.module.source.path)), roomForName)}`,
      theme.strong,
    ],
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

export function messageLine({ run, move }: Scene, { progress, message }: View, prompt: Prompt): Line {
  if (prompt.candidates.length > 0) {
    const shared = (prompt.text ?? "").indexOf(" ") + 1;
    return prompt.candidates
      .slice(0, 40)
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

type Hint = readonly [string, string];

/** The hints that are kept longest as the footer narrows. */
const ESSENTIAL = ["→", "←", "q", ":", "m", "c", "tab", "[ ]", "w", "u", "z"];

function hintsFor({ outcome }: Scene, { progress, panel, zoomed, selection, focus }: View): Hint[] {
  const bound = BINDINGS.flatMap(({ hint }) => (hint ? [hint] : []));
  const only = (keys: readonly string[]): Hint[] => bound.filter(([key]) => keys.includes(key));
  if (progress !== null) return [["esc", "stop"], ...only(["q"])];
  if (panel?.confirms)
    return [
      ["enter", "roll back"],
      ["esc", "cancel"],
    ];
  if (panel?.choices)
    return [
      [`1–${Math.min(9, panel.choices.length)}`, "choose"],
      ["↑↓ enter", "choose"],
      ["e", "type values"],
      ["esc", "cancel"],
    ];
  if (focus === "panel") {
    const command = panel?.rows.find((row) => row.command)?.command?.split(" ")[0];
    const acts = panel?.rows.some((row) => row.actionName) ? only(["w", "u"]) : [];
    return [
      ["↑↓", "move"],
      ...(command ? [["enter", command] as const] : []),
      ...acts,
      ...only(["z"]),
      ["esc", "close"],
    ];
  }
  if (selection || zoomed)
    return [["↑↓", "move"], ["esc", "back"], ...only(["→", "←", "w", "u", "z", "tab", "q"])];
  return outcome.problems.length > 0 ? only(["←", "w", "u", "[ ]", "tab", "s", "v", ":", "q"]) : bound;
}

export function footerLine(
  scene: Scene,
  view: View,
  prompt: Prompt,
  typesetter: Typesetter,
  width: number,
): string {
  if (prompt.text !== null) {
    const characters = [...prompt.text];
    let start = Math.max(0, prompt.caret - width);
    while (
      start < prompt.caret &&
      typesetter.widthOf([characters.slice(start, prompt.caret).join("")]) > width - 4
    )
      start++;
    const [before, under, after] = [
      characters.slice(start, prompt.caret),
      characters[prompt.caret],
      characters.slice(prompt.caret + 1),
    ];
    return typesetter.fit(
      [
        [":", theme.cursor],
        before.join(""),
        under ? [under, theme.selected] : ["▌", theme.cursor],
        after.join(""),
      ],
      width,
    );
  }
  const hints = hintsFor(scene, view);
  const lineOf = (shown: readonly Hint[]): Line =>
    shown.flatMap(
      ([key, word]): Line => [
        [` ${key}`, theme.strong],
        [` ${word} `, theme.dim],
      ],
    );
  const rank = ([key]: Hint): number =>
    ESSENTIAL.includes(key)
      ? ESSENTIAL.indexOf(key)
      : BINDINGS.some(({ hint }) => hint?.[0] === key)
        ? ESSENTIAL.length
        : -1;
  const expendable = hints.toSorted((a, b) => rank(a) - rank(b));
  while (expendable.length > 1 && typesetter.widthOf(lineOf(expendable)) > width + 1) expendable.pop();
  const line = lineOf(hints.filter((hint) => expendable.includes(hint)));
  return typesetter.fit([...line.slice(0, -1), [(line.at(-1)?.[0] ?? "").trimEnd(), theme.dim]], width);
}
