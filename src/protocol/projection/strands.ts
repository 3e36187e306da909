// Parallel arms and calls, said with plain exchanges so that the same conditions decide them.
// A role that is in several arms of a `par` has a strand for each: a helper role that it starts with one hidden
// message and that reports back with another. The arms are then laid end to end. `assemble.ts` hides it all again.
import { type GlobalType, printMessageType, subtypesOf } from "../../language/index.js";
import { error, InputError, type Span } from "../../support/index.js";
import { isHigherOrder } from "../data/types.js";
import type { ExchangeTerm } from "../protocol.js";

export type ParTerm = Extract<GlobalType, { kind: "par" }>;
export type CallTerm = Extract<GlobalType, { kind: "calls" }>;

/** The strand that marks where arms begin and end. It stands for no role. */
export const MARKER = "\0";

/** One arm of one `par`. */
export interface ArmMark {
  readonly par: { readonly term: ParTerm; readonly entries: ArmMark[] };
  readonly index: number;
  readonly outer: ArmMark | null;
  /** The strands that act in it. */
  readonly strands: Set<string>;
  isEndless: boolean;
}

export type Control =
  | { readonly kind: "fork" | "join" | "enter" | "leave"; readonly arm: ArmMark }
  /** Past an arm that may never end, for those who are not in it. */
  | { readonly kind: "bypass"; readonly arm: ArmMark }
  | {
      readonly kind: "call";
      readonly term: CallTerm;
      readonly role: string;
      readonly invitations: number | null;
    }
  /** A call that invites nobody tells its own caller, so that every call begins with a message. */
  | { readonly kind: "note" };

/** How an exchange is laid out, where that is not just as written. */
export interface Wire {
  readonly from: string;
  readonly to: string;
  /** Equal for messages that share a queue. Two arms that use the same pair get a queue each. */
  readonly queue: string;
  readonly arm: ArmMark | null;
  readonly control: Control | null;
}

export function roleOfStrand(strand: string): string {
  return strand.split(MARKER)[0] ?? strand;
}

/** Whether it is one of the steps that only lay arms and calls out. */
export function isHidden({ wire }: { readonly wire?: Wire | null }): boolean {
  return Boolean(wire?.control) && wire?.control?.kind !== "note";
}

export function inviteesOf({ caller, roles }: CallTerm): string[] {
  return roles.filter((role) => role !== caller);
}

/** `Pay@Buyer`: the callee, and the role that the receiver is to play in it. */
function invitationOf(call: CallTerm, to: string): ExchangeTerm {
  const plays = call.callee.roles?.[call.roles.indexOf(to)];
  return plainExchange(call.caller, to, plays ? `${call.callee.name}@${plays}` : call.callee.name, call.span);
}

export function plainExchange(from: string, to: string, label: string, span: Span): ExchangeTerm {
  return { kind: "exchange", from, to, label, payload: [], next: { kind: "end", span }, span };
}

/** The exchanges that a call begins with. */
export function openingOf(call: CallTerm): ExchangeTerm[] {
  const invitees = inviteesOf(call);
  return (invitees.length > 0 ? invitees : [call.caller]).map((to) => invitationOf(call, to));
}

function exchangesIn(arm: GlobalType, parts: ReadonlyMap<string, GlobalType>): ExchangeTerm[] {
  const exchanges: ExchangeTerm[] = [];
  const types = new Set([arm]);
  for (const type of types) {
    if (type.kind === "exchange") exchanges.push(type);
    else if (type.kind === "calls") exchanges.push(...openingOf(type));
    const part = type.kind === "variable" && parts.get(type.name);
    for (const inner of part ? [part] : subtypesOf(type)) types.add(inner);
  }
  return exchanges;
}

export const pairKey = ({ from, to }: Pick<ExchangeTerm, "from" | "to">): string => `${from} ${to}`;

/** For each role and each pair, the arms that it is in. */
export interface Sharing {
  readonly roles: ReadonlyMap<string, ReadonlySet<number>>;
  readonly pairs: ReadonlyMap<string, ReadonlySet<number>>;
}

/** Throws if the arms could be confused. */
export function sharingOf({ arms, span }: ParTerm, parts: ReadonlyMap<string, GlobalType>): Sharing {
  const roles = new Map<string, Set<number>>();
  const pairs = new Map<string, Set<number>>();
  const labels = new Map<string, readonly [number, ExchangeTerm]>();
  const note = (table: Map<string, Set<number>>, key: string, arm: number): void => {
    table.set(key, (table.get(key) ?? new Set<number>()).add(arm));
  };
  const all = arms.map((arm) => exchangesIn(arm, parts));
  for (const [index, exchanges] of all.entries()) {
    if (exchanges.length === 0) refuse("empty-arm", `arm ${index + 1} of this par has no message`, span);
    for (const exchange of exchanges) {
      for (const role of [exchange.from, exchange.to]) note(roles, role, index);
      note(pairs, pairKey(exchange), index);
      const key = JSON.stringify([pairKey(exchange), exchange.label]);
      const [other, twin] = labels.get(key) ?? [index, exchange];
      if (other !== index) throw confusable(twin, exchange);
      labels.set(key, [other, twin]);
    }
  }
  const carrier = all
    .flat()
    .find(({ to, payload }) => roles.get(to)?.size !== 1 && payload.some(isHigherOrder));
  if (carrier)
    refuse(
      "not-supported",
      "sending code or an endpoint to a role that is in several arms is not supported",
      carrier.span,
    );
  return { roles, pairs };
}

function confusable(first: ExchangeTerm, second: ExchangeTerm): InputError {
  const { from, to, span } = second;
  const what =
    second.label === null ? "a message without a label" : printMessageType({ ...second, payload: [] });
  const message = `two arms send ${what} from ${from} to ${to}, so ${to} cannot tell which arm it belongs to`;
  const related = [{ message: "the other arm sends it here", span: first.span }];
  return new InputError([
    { ...error("confusable-arms", message, span, "give each a label of its own"), related },
  ]);
}

export function refuse(code: string, message: string, span: Span, hint?: string): never {
  throw new InputError([error(code, message, span, hint)]);
}
