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

/** Reports each message and `disconnect` that may find no connection, and each `connect` that may find one. */
export function checkConnections(
  { body, parts }: Pick<GlobalDeclaration, "body" | "parts">,
  links: Links,
  isExplicit: boolean,
): Diagnostic[] {
  const bits = new Map<string, bigint>();
  const faults = new Map<string, Diagnostic>();
  const entries = new Map<string, Connected>();
  const initially = isExplicit ? 0n : -1n;
  const pending: [GlobalType, Connected][] = [[body, { onSomeRun: initially, onEveryRun: initially }]];

  function after(exchange: GlobalType & { kind: "exchange" }, before: Connected): Connected {
    const { from, to, span } = exchange;
    const pair = [from, to].sort().join(" ");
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

  function enter(name: string, connected: Connected): void {
    const known = entries.get(name);
    const onSomeRun = connected.onSomeRun | (known ?? connected).onSomeRun;
    const onEveryRun = connected.onEveryRun & (known ?? connected).onEveryRun;
    const part = parts.get(name);
    if (!part || (known?.onSomeRun === onSomeRun && known.onEveryRun === onEveryRun)) return;
    entries.set(name, { onSomeRun, onEveryRun });
    pending.push([part, { onSomeRun, onEveryRun }]);
  }

  for (let top = pending.pop(); top; top = pending.pop()) {
    const [type, before] = top;
    if (type.kind === "variable") enter(type.name, before);
    const connected = type.kind === "exchange" ? after(type, before) : before;
    for (const inner of subtypesOf(type)) pending.push([inner, connected]);
  }
  return [...faults.values()].sort((a, b) => a.span.start - b.span.start);
}
