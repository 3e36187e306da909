// A conversation's first messages say which files apply to it, who is who, and whether it began midway.
import { type Pattern, type Rulebook, rulebooksIn } from "../../protocol/index.js";
import type { RecordedMessage } from "../events.js";
import { fitsHeading, partOf } from "./routes.js";

/** How many messages may pass before the files are chosen. */
export const OPENING_LENGTH = 32;

/** The protocol's name for each role of the recording that has another. */
export type Aliases = ReadonlyMap<string, string> | undefined;

export interface Opening {
  readonly rulebooks: readonly Rulebook[];
  /** Those that an import's condition picked, outermost first. */
  readonly chosen: readonly Rulebook[];
  readonly isMidway: boolean;
}

/** Undefined if a later message could change it, which it cannot once `isOver`. */
export function openingOf(
  root: Rulebook,
  messages: readonly RecordedMessage[],
  aliases: Aliases,
  isOver: boolean,
): Opening | undefined {
  const rulebooks = new Set([root]);
  const chosen: Rulebook[] = [];
  for (const { includes, choices, otherwise } of rulebooks) {
    for (const each of includes) rulebooks.add(each);
    const [choice] = messages.flatMap(
      (message) => choices.find(({ when }) => isSighted(when, message, aliases)) ?? [],
    );
    if (!choice && choices.length > 0 && !isOver) return undefined;
    const picked = choice?.rulebook ?? otherwise;
    if (picked) chosen.push(picked);
    if (picked) rulebooks.add(picked);
  }
  const beginnings = [...rulebooks].flatMap((each) => each.beginnings);
  const start = messages[0]?.conversation.start;
  const isMidway =
    beginnings.length > 0 &&
    start !== "seen" &&
    (start === "unknown" ||
      !messages.some((message) => beginnings.some((each) => isSighted(each, message, aliases))));
  return isMidway && !isOver ? undefined : { rulebooks: [...rulebooks], chosen, isMidway };
}

export function isSighted(pattern: Pattern, message: RecordedMessage, aliases: Aliases): boolean {
  const { from, to, label, payload } = message;
  if (!pattern.names(label)) return false;
  const heading = {
    from: aliases?.get(from) ?? from,
    to: aliases?.get(to) ?? to,
    part: partOf(message),
    label,
  };
  return fitsHeading(pattern, heading) && pattern.selects?.(payload) !== false;
}

/** The roles that the files name, in the order met. */
export function rolesOf(root: Rulebook): string[] {
  const patterns = rulebooksIn(root).flatMap(({ choices, beginnings, slices }) => [
    ...choices.map(({ when }) => when),
    ...beginnings,
    ...slices.flatMap(({ declaration, edges, watching }) =>
      declaration.anyRoles.length > 0 ? [] : [...edges.map(({ pattern }) => pattern), ...watching],
    ),
  ]);
  return [...new Set(patterns.flatMap(({ from, to }) => [from, to]))];
}

/**
 * Casts the two ends of a connection as a protocol's two roles: by name in any case, or else with whoever asks
 * first as the role that is named first.
 */
export function aliasesOf(
  roles: readonly string[],
  { from, to, part, conversation }: RecordedMessage,
): Aliases {
  const isWire = ["jsonrpc", "dap", "text", "http"].includes(conversation.kind);
  if (!isWire || roles.length !== 2 || (roles.includes(from) && roles.includes(to))) return undefined;
  const ends = part === "reply" ? [to, from] : [from, to];
  const isNamed = (end: number, role: number): boolean =>
    ends[end]?.toLowerCase() === roles[role]?.toLowerCase();
  const cast = isNamed(0, 1) || isNamed(1, 0) ? roles.toReversed() : roles;
  return new Map(ends.map((end, at) => [end, cast[at] as string]));
}
