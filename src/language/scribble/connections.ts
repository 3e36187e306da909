import { type Diagnostic, error } from "../../support/index.js";
import { subtypesOf } from "../subterms.js";
import type { GlobalDeclaration, GlobalType } from "../terms.js";

/** The exchanges that stand for a `connect` or a `disconnect`. */
export type Links = Map<GlobalType, "connect" | "disconnect">;

/** A bit for each pair of roles. */
interface Connected {
  readonly onSomeRun: bigint;
  readonly onEveryRun: bigint;
}

/** What the end of a parallel arm leads to: the next arm, and after the last what follows the `par`. */
interface Then {
  readonly type: GlobalType;
  readonly outer: Then | null;
}

type Exchange = Extract<GlobalType, { kind: "exchange" }>;

const pairOf = ({ from, to }: Exchange): string => [from, to].sort().join(" ");

/** Reports each message and `disconnect` that may find no connection, and each `connect` that may find one. */
export function checkConnections(
  { body, parts }: Pick<GlobalDeclaration, "body" | "parts">,
  links: Links,
  isExplicit: boolean,
): Diagnostic[] {
  const bits = new Map<string, bigint>();
  const faults = new Map<string, Diagnostic>();
  const entries = new Map<GlobalType, Connected>();
  const initially = isExplicit ? 0n : -1n;
  const pending: [GlobalType, Connected, Then | null][] = [
    [body, { onSomeRun: initially, onEveryRun: initially }, null],
  ];
  const races = new Map<GlobalType, Diagnostic[]>();

  function after(exchange: Exchange, before: Connected): Connected {
    const { from, to, span } = exchange;
    const pair = pairOf(exchange);
    const bit = bits.get(pair) ?? 1n << BigInt(bits.size);
    bits.set(pair, bit);
    const link = links.get(exchange);
    const [may, must] = [(before.onSomeRun & bit) !== 0n, (before.onEveryRun & bit) !== 0n];
    const fail = (code: string, state: string, hint: string): void => {
      const message = `${from} and ${to} are ${state}${may === must ? "" : " on some runs that get here"}`;
      faults.set(`${span.source.path}:${span.start}:${pair}`, error(code, message, span, hint));
    };
    if (link === "connect") {
      const hint = isExplicit
        ? `write "disconnect ${from} and ${to};" first`
        : 'all roles start connected unless the protocol is "explicit"';
      if (may) fail("already-connected", "already connected", hint);
      return { onSomeRun: before.onSomeRun | bit, onEveryRun: before.onEveryRun | bit };
    }
    if (!must) fail("not-connected", "not connected", `write "connect ${from} to ${to};" first`);
    return link ? { onSomeRun: before.onSomeRun & ~bit, onEveryRun: before.onEveryRun & ~bit } : before;
  }

  function enter(type: GlobalType | undefined, connected: Connected, then: Then | null): void {
    const known = type && entries.get(type);
    const onSomeRun = connected.onSomeRun | (known ?? connected).onSomeRun;
    const onEveryRun = connected.onEveryRun & (known ?? connected).onEveryRun;
    if (!type || (known?.onSomeRun === onSomeRun && known.onEveryRun === onEveryRun)) return;
    entries.set(type, { onSomeRun, onEveryRun });
    pending.push([type, { onSomeRun, onEveryRun }, then]);
  }

  for (let top = pending.pop(); top; top = pending.pop()) {
    const [type, before, then] = top;
    if (type.kind === "par") {
      if (!races.has(type)) races.set(type, racesBetween(type.arms, parts, links));
      // Arms that do not race may be taken one after another.
      const first = subtypesOf(type).reduceRight<Then | null>((outer, each) => ({ type: each, outer }), then);
      enter(first?.type, before, first?.outer ?? null);
      continue;
    }
    if (type.kind === "end" && then) enter(then.type, before, then.outer);
    if (type.kind === "variable") enter(parts.get(type.name), before, then);
    const connected = type.kind === "exchange" ? after(type, before) : before;
    for (const inner of subtypesOf(type)) pending.push([inner, connected, then]);
  }
  const racing = [...races.values()].flat();
  return (racing.length > 0 ? racing : [...faults.values()]).sort((a, b) => a.span.start - b.span.start);
}

/** An error for each pair that one arm connects or disconnects while another uses it. */
function racesBetween(
  arms: readonly GlobalType[],
  parts: GlobalDeclaration["parts"],
  links: Links,
): Diagnostic[] {
  const users = new Map<string, Set<GlobalType>>();
  const changes = new Map<string, Exchange>();
  for (const arm of arms) {
    const types = new Set([arm]);
    for (const type of types) {
      const part = type.kind === "variable" && parts.get(type.name);
      for (const inner of part ? [part] : subtypesOf(type)) types.add(inner);
      if (type.kind !== "exchange") continue;
      users.set(pairOf(type), (users.get(pairOf(type)) ?? new Set()).add(arm));
      if (links.has(type) && !changes.has(pairOf(type))) changes.set(pairOf(type), type);
    }
  }
  return [...changes].flatMap(([pair, { from, to, span }]) => {
    const message = `this changes the connection of ${from} and ${to} while another arm uses it`;
    return users.get(pair)?.size === 1
      ? []
      : error("not-connected", message, span, 'move it out of the "par"');
  });
}
