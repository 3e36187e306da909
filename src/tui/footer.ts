// The last line: the keys that matter now, or the command that is being typed.
import { recordingOf } from "../history/index.js";
import { bindingOf } from "./bindings.js";
import { type PaneView, selectedIn } from "./pane-view.js";
import { holdsAction, type Row, type Scene } from "./panes/pane.js";
import type { Prompt } from "./prompt.js";
import { sampleValues } from "./scene.js";
import type { Line, Typesetter } from "./text.js";
import { hasStyles, theme } from "./theme.js";
import type { View } from "./view.js";

type Hint = readonly [key: string, word: string];

const ENTER_WORDS: Record<string, string> = { do: "take", global: "take", goto: "travel", branch: "switch" };

/** The keys of one command, or of a pair, with the first one's word. */
function hint(commands: string | readonly [string, string], word?: string): Hint {
  const bindings = [commands].flat().map(bindingOf);
  const keys = bindings.map(({ keys: [key] }) => key).join(bindings[0]?.command === "select up" ? "" : " ");
  return [keys, word ?? bindings[0]?.word ?? ""];
}

const MOVE = ["select up", "select down"] as const;
const TRAVEL = hint(["goto -1", "goto +1"]);
const PROBLEMS = hint(["problem previous", "problem next"]);

function hints(...commands: string[]): Hint[] {
  return commands.map((command) => hint(command));
}

function when(condition: unknown, ...shown: Hint[]): Hint[] {
  return condition ? shown : [];
}

function enterWord({ fold, isTravel, message, command }: Row): string | undefined {
  if (fold) return fold.isOpen ? "fold" : "unfold";
  if (isTravel || message) return isTravel ? "travel" : "open";
  const [name] = command?.split(" ") ?? [];
  return name && (ENTER_WORDS[name] ?? name);
}

/** What the keys would do with this row. */
function rowHints({ run }: Scene, row: Row): Hint[] {
  const enter = enterWord(row);
  const isCall = row.message?.kind === "message" && row.message.part !== "notification";
  return [
    ...when(enter, hint("act", enter)),
    ...when(row.message && row.isTravel, hint("selected open")),
    ...when((row.message || holdsAction(row)) && enter !== "travel", hint("selected goto")),
    ...when(row.message || holdsAction(row), hint("selected why")),
    ...when(isCall, hint("counterpart")),
    ...when(holdsAction(row), hint("selected rollback")),
    ...when(row.step && sampleValues(run, row.step), hint("edit")),
    ...when(row.step, hint("selected inspect")),
    ...when(row.event !== undefined, hint("selected diff")),
    ...when(row.breakpoint, hint("selected break")),
    ...when(row.copy, hint("copy")),
    ...when(row.at, hint("editor")),
  ];
}

function overlayHints(
  scene: Scene,
  { panel, zoomed, focus }: View,
  pane: PaneView | undefined,
): Hint[] | null {
  const row = selectedIn(pane);
  const move = hint(MOVE, pane?.content.isText ? "scroll" : undefined);
  if (panel?.confirms) return [hint("act", "roll back"), hint("close", "cancel")];
  if (panel?.choices)
    return [
      [`1–${Math.min(9, panel.choices.length)}`, "choose"],
      ...when(focus === "panel", move, hint("act", "choose")),
      ...when(row?.step && sampleValues(scene.run, row.step), hint("edit")),
      ...when(panel.choices.length > 9, hint("seek")),
      hint("close", "cancel"),
    ];
  if (focus === "panel")
    return [
      move,
      ...(row ? rowHints(scene, row).slice(0, 3) : []),
      ...when(
        panel?.alternative,
        hint("toggle causes", panel?.alternative?.includes("why all") ? undefined : "the trail"),
      ),
      ...hints(zoomed ? "seek" : "zoom", "copy"),
      hint("close"),
    ];
  if (focus !== "message" || !zoomed) return null;
  const enter = row && enterWord(row);
  return [
    move,
    ...when(enter, hint("act", enter)),
    ...hints("counterpart", "copy", "editor", "selected why", "seek"),
    hint("close"),
  ];
}

/** Most wanted first, except that the last is always kept: it is the way out. */
function hintsFor(scene: Scene, view: View, pane: PaneView | undefined): Hint[] {
  const { progress, zoomed, focus, lastSearch, message } = view;
  if (progress !== null) return [hint("close", "stop"), hint("leave")];
  const matches = when(
    lastSearch && message?.tone === "plain" && view.isSearching,
    hint(["again", "again reversed"]),
  );
  const overlay = overlayHints(scene, view, pane);
  if (overlay) return [...matches, ...overlay];
  const row = selectedIn(pane);
  const panning = when(pane?.content.panning?.last, hint(["pan left", "pan right"]), hint("prompt hide"));
  const move = [...matches, ...when(focus !== "steps" || row, hint(MOVE))];
  const out = row || zoomed ? hint("close", "back") : hint("leave");
  const findings = recordingOf(scene.run.system)?.findings;
  const playing = when(
    scene.run.timeline.branch.root.played,
    ...[hint("edit", "edit"), ...hints("selected omit", "selected diff")],
  );
  if (row)
    return [
      ...move,
      ...(row.message ? playing.slice(0, 2) : []),
      ...rowHints(scene, row),
      ...panning,
      ...hints("step", "back", "zoom", "pane next"),
      out,
    ];
  if (findings)
    return [
      ...move,
      ...playing,
      ...[hint("act", "open"), hint("selected why"), ...when(findings.length > 0, PROBLEMS), ...panning],
      ...[
        ...hints("seek", "prompt filter", "counterpart"),
        TRAVEL,
        ...hints("back", "pane next", "zoom", "prompt"),
        out,
      ],
    ];
  if (zoomed)
    return [
      ...move,
      ...panning,
      ...hints("step", "back", "selected why", "selected rollback", "seek", "zoom"),
      out,
    ];
  if (scene.outcome.problems.length > 0)
    return [
      ...move,
      ...hints("selected why", "back", "selected rollback"),
      TRAVEL,
      ...hints("pane next", "prompt", "zoom source", "editor", "zoom chart"),
      out,
    ];
  return [
    ...move,
    ...hints("step", "back", "run", "toggle mode"),
    TRAVEL,
    ...hints("pane next", "prompt", "selected why", "selected rollback", "zoom chart", "zoom source", "zoom"),
    ...hints("seek", "prompt filter", "toggle notation", "selected inspect", "explore"),
    out,
  ];
}

export function hintLine(
  scene: Scene,
  view: View,
  pane: PaneView | undefined,
  typesetter: Typesetter,
  width: number,
): string {
  const kept = hintsFor(scene, view, pane);
  const line = (): Line =>
    kept.flatMap(
      ([key, word], at): Line => [
        [`${at > 0 ? "  " : " "}${key}`, theme.strong],
        [` ${word}`, theme.dim],
      ],
    );
  while (kept.length > 1 && typesetter.widthOf(line()) > width) kept.splice(-2, 1);
  return typesetter.fit(line(), width);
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
