// What the marks and the discipline have closed off: what can no longer be undone, and the branches that were tried.
import { basename } from "node:path";
import { backStep, type TriedJson } from "../../debugger/index.js";
import { type Action, type Location, showWord } from "../../engine/index.js";
import type { Line, Piece } from "../text.js";
import { theme } from "../theme.js";
import type { Row, Scene } from "./pane.js";

/** How far back the Steps pane looks for spent exchanges, so that a frame costs the same in a long run. */
const RECENT_ACTIONS = 2000;

/** Goes before an action that can no longer be undone. */
export function settledPiece({ restraints }: Scene, action: Action | null): Piece {
  return [action && restraints.isSettled(action) ? "■ " : "", theme.notice];
}

/** `tried ok (forgotten), quit`, or nothing. */
function triedText(branches: readonly TriedJson[]): string {
  const names = branches.map(
    ({ label, to, forgotten }) =>
      `${label === null ? to : showWord(label)}${forgotten ? " (forgotten)" : ""}`,
  );
  return names.length > 0 ? `tried ${names.join(", ")}` : "";
}

/** Goes after an exchange that has begun: how often it may still go back, and what was tried in its place. */
export function remarksOn({ restraints }: Scene, message: Action | null): Line {
  if (!message) return [];
  const left = restraints.undosLeft(message);
  const remarks = [
    left === null ? "" : left === 0 ? "spent" : `${left} left`,
    triedText(restraints.triedBefore(message)),
  ];
  return remarks.map((text) => [text && `  ${text}`, theme.notice]);
}

/** For under the steps: why others are missing. */
export function restraintRows({ run, restraints }: Scene): Row[] {
  const note = (text: string): Row => ({ line: [[text, theme.notice]], lines: 3, indent: 2 });
  const tried = (location: Location): Row[] => {
    const text = triedText(restraints.triedBy(location));
    return text ? [note(`↩ ${location.name} ${text}`)] : [];
  };
  const spent = restraints.spent(RECENT_ACTIONS).map(({ action, exchange, limit, at }) => ({
    ...note(`■ ${exchange} is spent: [undo ${limit}] at ${basename(at)}`),
    target: action,
    at,
  }));
  const refusal = run.settings.discipline === "checkpoint" && backStep(run);
  const isExplained = typeof refusal === "string" && spent.length === 0;
  return [
    ...run.configuration.active.flatMap(tried),
    ...spent,
    ...(isExplained ? [note(`■ ${refusal}`)] : []),
  ];
}
