// What went wrong in a slice, in words.
import { edgesAt, type Pattern, type SliceCursor } from "../../protocol/index.js";
import { escapeControls, excerpt, showData, truncate } from "../../support/index.js";
import { atOf, type RecordedMessage, spanIdOf } from "../events.js";
import type { Watched, Witness } from "./finding.js";
import { keyAt } from "./keys.js";

const SHOWN_OPTIONS = 6;
const LONGEST_FLAW = 200;

/** The recording's name for one of a slice's roles. */
type Casting = (role: string) => string;

/** `result (id 4)` */
export function named({ label, call, after, payload }: RecordedMessage): string {
  // An error with no id has only its text to be known by.
  const cause = call === undefined && label === "error" ? keyAt(payload, ["error", "message"]) : undefined;
  if (typeof cause === "string") return `error ${showData(cause)}`;
  if (call === undefined || after) return excerpt(label);
  // A number that is too long for JavaScript is paired as text.
  const id = keyAt(payload, ["id"]);
  return `${excerpt(label)} (id ${typeof id === "bigint" && `${id}` === call ? excerpt(call) : showData(call)})`;
}

/** `server sends result (id 4) to client` */
export function sending(message: Watched): string {
  if (message.kind === "stray") {
    const { from, text, flaw } = message;
    const cause = flaw === undefined ? "" : `: ${escapeControls(truncate(flaw, LONGEST_FLAW))}`;
    return `${excerpt(from)} writes ${text === "" ? "an empty line" : showData(text)}, which is no message${cause}`;
  }
  const span = spanIdOf(message);
  const where = span === undefined ? "" : ` (span ${excerpt(span)})`;
  return `${excerpt(message.from)} sends ${named(message)} to ${excerpt(message.to)}${where}`;
}

export function cited(earlier: Witness): string {
  return `${excerpt(earlier.label)} at ${atOf(earlier)}`;
}

export function since(earlier: Witness | undefined): string {
  return earlier ? ` after ${cited(earlier)}` : "";
}

/** `result or error from server`, or `nothing more` */
export function expected(cursor: SliceCursor, casting: Casting): string {
  return listed(edgesAt(cursor), casting);
}

function listed(edges: ReturnType<typeof edgesAt>, casting: Casting): string {
  const patterns = edges.flatMap(({ pattern, next }) => (next.broken ? [] : pattern));
  const byPair = new Map<string, Set<string>>();
  for (const pattern of patterns.slice(0, SHOWN_OPTIONS)) {
    const pair = `from ${casting(pattern.from)} to ${casting(pattern.to)}`;
    byPair.set(pair, (byPair.get(pair) ?? new Set()).add(meant(pattern)));
  }
  const options = [...byPair].map(([pair, labels]) => `${[...labels].join(" or ")} ${pair}`);
  if (patterns.length > SHOWN_OPTIONS) options.push(`${patterns.length - SHOWN_OPTIONS} more`);
  return options.join(", or ") || "nothing more";
}

function meant({ label, part, written }: Pattern): string {
  if (label === null) return `any ${part ?? "message"}`;
  return [label, ...(written.selector?.others ?? [])].map((each) => excerpt(each)).join(" or ");
}

export function refused(
  message: Watched,
  earlier: Witness | undefined,
  cursor: SliceCursor,
  casting: Casting,
): string {
  if (message.kind === "stray") return sending(message);
  return `${sending(message)}${since(earlier)}, but the protocol expects ${expected(cursor, casting)}`;
}

export function flawed(message: Watched, earlier: Witness | undefined, flaw: string): string {
  return `${sending(message)}${since(earlier)}, but ${flaw}`;
}

export function owed(first: RecordedMessage, ending: string, cursor: SliceCursor, casting: Casting): string {
  // A message that leaves the instance where it is would settle nothing.
  const edges = edgesAt(cursor);
  const onward = edges.filter(({ source, next }) => next.state !== source);
  return `${sending(first)}, but ${ending} while the protocol expects ${listed(onward.length > 0 ? onward : edges, casting)}`;
}
