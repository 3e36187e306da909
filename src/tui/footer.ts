// The last line: the keys that matter now, or the command that is being typed.
import { BINDINGS } from "./bindings.js";
import { type PaneView, selectedIn } from "./pane-view.js";
import { holdsAction, type Row, type Scene } from "./panes/pane.js";
import type { Prompt } from "./prompt.js";
import { sampleValues } from "./scene.js";
import type { Line, Typesetter } from "./text.js";
import { hasStyles, theme } from "./theme.js";
import type { View } from "./view.js";

type Hint = readonly [key: string, word: string];

const BOUND = BINDINGS.flatMap(({ hint }) => (hint ? [hint] : []));

/** The hints that are kept longest as the footer narrows, after those that belong to the moment. */
const ESSENTIAL = ["→", "←", "q", ":", "m", "c", "tab", "[ ]", "w", "u", "z"];

const ENTER_WORDS: Record<string, string> = { do: "take", global: "take", goto: "travel", branch: "switch" };

function only(...keys: string[]): Hint[] {
  return BOUND.filter(([key]) => keys.includes(key));
}

function when(condition: unknown, ...hints: Hint[]): Hint[] {
  return condition ? hints : [];
}

/** What the keys would do with this row. */
function rowHints({ run }: Scene, row: Row): Hint[] {
  const [command = ""] = row.command?.split(" ") ?? [];
  return [
    ...when(command, ["enter", ENTER_WORDS[command] ?? command]),
    ...when(holdsAction(row), ["w", "why"], ["u", "rollback"]),
    ...when(row.step && sampleValues(run, row.step), ["e", "type values"]),
    ...when(row.step, ["i", "inspect"]),
    ...when(row.event !== undefined, ["d", "diff"]),
    ...when(row.breakpoint, ["b", "break"]),
  ];
}

function hintsFor(scene: Scene, view: View, pane: PaneView | undefined): Hint[] {
  const { progress, panel, zoomed, focus } = view;
  const row = selectedIn(pane);
  const move: Hint = ["↑↓", pane?.content.isText ? "scroll" : "move"];
  const leave: Hint = ["esc", zoomed && focus !== "panel" ? "back" : "cancel"];
  if (progress !== null) return [["esc", "stop"], ...only("q")];
  if (panel?.confirms) return [["enter", "roll back"], leave];
  if (panel?.choices)
    return [
      [`1–${Math.min(9, panel.choices.length)}`, "choose"],
      ...when(focus === "panel", ["↑↓ enter", "choose"]),
      ...when(row?.step && sampleValues(scene.run, row.step), ["e", "type values"]),
      leave,
    ];
  if (focus === "panel")
    return [
      move,
      ...(row ? rowHints(scene, row) : when(panel?.rows.some(holdsAction), ...only("w", "u"))),
      ...when(!zoomed, ...only("z")),
      ["esc", "close"],
    ];
  if (row) return [move, ...rowHints(scene, row), ["esc", "back"], ...only("→", "←", "z", "tab", "q")];
  if (zoomed) return [move, ["esc", "back"], ...only("→", "←", "w", "u", "z", "tab", "q")];
  return [
    ...when(focus !== "steps", move),
    ...(scene.outcome.problems.length > 0 ? only("←", "w", "u", "[ ]", "tab", "s", "v", ":", "q") : BOUND),
  ];
}

function rank(hint: Hint): number {
  if (!BOUND.includes(hint)) return -1;
  return ESSENTIAL.includes(hint[0]) ? ESSENTIAL.indexOf(hint[0]) : ESSENTIAL.length;
}

export function hintLine(
  scene: Scene,
  view: View,
  pane: PaneView | undefined,
  typesetter: Typesetter,
  width: number,
): string {
  const hints = hintsFor(scene, view, pane);
  const lineOf = (shown: readonly Hint[]): Line =>
    shown.flatMap(
      ([key, word], at): Line => [
        [`${at > 0 ? "  " : " "}${key}`, theme.strong],
        [` ${word}`, theme.dim],
      ],
    );
  const kept = hints.toSorted((a, b) => rank(a) - rank(b));
  while (kept.length > 1 && typesetter.widthOf(lineOf(kept)) > width) kept.pop();
  return typesetter.fit(lineOf(hints.filter((hint) => kept.includes(hint))), width);
}

export function promptLine({ text, caret }: Prompt, typesetter: Typesetter, width: number): string {
  const characters = [...(text ?? "")];
  const part = (from: number, to?: number): string => characters.slice(from, to).join("");
  let start = Math.max(0, caret - width);
  while (start < caret && typesetter.widthOf([part(start, caret)]) > width - 4) start++;
  const under = part(caret, caret + 1);
  const mark: Line = under && hasStyles ? [[under, theme.selected]] : [["▌", theme.cursor], under];
  return typesetter.fit([[":", theme.cursor], part(start, caret), ...mark, part(caret + 1)], width);
}
