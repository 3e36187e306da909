import type { Failure, Knowledge, LocalState, Pair, Transition } from "../protocol/index.js";
import { EMPTY, get, type Link, linkAt, type Vector } from "../support/index.js";
import type { Code, ReceiveCode, SendCode } from "./code/code.js";
import type { Location, Site } from "./site.js";
import type { System } from "./system.js";
import type { Closure, Environment, Value } from "./values.js";

/** When something was done. Time orders the display and `back`; it is no part of a state's identity. */
interface Timed {
  readonly time: number;
  /** What was newest at that time. It may have been undone since. */
  readonly before: Action | Session | null;
}

/** The memory of one forward step, shared by its thread and its monitor. It holds all that undoing needs. */
interface Memory extends Timed {
  readonly location: Location;
  /** The `n` of `L#n`. */
  readonly ordinal: number;
  /** Whose monitor it is recorded on. */
  readonly site: Site;
  readonly onThread: Action | null;
  readonly onMonitor: Action | null;
  /** The process that it replaced, with its discarded branches, and that process's variables. */
  readonly code: Code;
  readonly environment: Environment;
  /** What its monitor knew before it, unless the message before it tells. Only a message has room for it from the start. */
  knowledge?: Knowledge;
}

/** A send is also its message: a link in the list of all that its pair has sent. */
export interface Send extends Memory, Link<Send> {
  readonly kind: "send";
  readonly transition: Transition;
  /** Read it with `valuesOf`. A lone value is kept bare: arrays of one would be an eighth of a long run's heap. */
  readonly carried: Value | readonly Value[];
}

export interface Receipt extends Memory {
  readonly kind: "receipt";
  readonly transition: Transition;
  readonly message: Send;
  /** The receipt before it on the same monitor. */
  readonly earlierReceipt: Receipt | null;
}

/** A Beta's memory is the paper's running function κ. */
export interface Internal extends Memory {
  readonly kind: "Beta" | "Spawn" | "If";
}

/** A Fork or a Join is also the last action of the monitors that it starts or ends, until they act again. */
export interface Forking extends Memory {
  readonly kind: "Fork" | "Join";
  /** Its own monitor's type before it. */
  readonly type: LocalState;
  readonly others: readonly Replaced[];
}

/** What a site had before a Fork or a Join. */
export interface Replaced {
  readonly site: Site;
  readonly monitor: Monitor | undefined;
  readonly thread: Thread | undefined;
}

export type Action = Send | Receipt | Internal | Forking;

/** The memory of an Init. */
export interface Session extends Timed {
  readonly kind: "Init";
  readonly request: Site;
  /** By the index of their role. */
  readonly sites: readonly Site[];
  /** For a session that a call opened, in place of an Init: the messages that invited its players. */
  readonly invitations?: readonly Send[];
}

export interface SendIntent {
  readonly kind: "send";
  readonly code: SendCode;
  /** Whose endpoint it uses. After delegation that is not the host's. */
  readonly site: Site;
  /** For each offer, its values. */
  readonly values: readonly (readonly Value[] | Failure)[];
}

export interface ReceiveIntent {
  readonly kind: "receive";
  readonly code: ReceiveCode;
  readonly site: Site;
}

/** What a thread wants to do next, with its expressions evaluated. */
export type Intent =
  | SendIntent
  | ReceiveIntent
  | { readonly kind: "Beta"; readonly closure: Closure; readonly argument: Value }
  | { readonly kind: "Spawn"; readonly left: Code; readonly right: Code }
  | { readonly kind: "If"; readonly outcome: boolean; readonly next: Code }
  | { readonly kind: "failed"; readonly failure: Failure }
  | { readonly kind: "inaction" | "asking" | "silent" | "Fork" | "Join" };

export interface Thread {
  readonly location: Location;
  readonly code: Code;
  readonly environment: Environment;
  readonly last: Action | null;
  /** A cache: read it with `intentOf`. */
  intent: Intent | null;
}

export interface Monitor {
  readonly site: Site;
  readonly session: Session;
  /** The type after the cursor. The history before it is in the actions. */
  readonly type: LocalState;
  readonly last: Action | null;
  readonly lastReceipt: Receipt | null;
  /** The values that the role has seen and that guards read; undefined in a protocol without any. */
  readonly knowledge: Knowledge | undefined;
  /** ◆: its last action is marked. */
  readonly tagged: boolean;
}

/** One pair's share of the queue `h ⋆ k`: all its messages, of which the first `received` are in `h`. */
export interface Channel {
  readonly newest: Send | null;
  readonly received: number;
}

/** Immutable, and sharing all but a few small records with the configuration it came from. */
export interface Configuration {
  readonly system: System;
  readonly sessions: readonly Session[];
  readonly threads: Vector<Thread>;
  readonly monitors: Vector<Monitor>;
  readonly channels: Vector<Channel>;
  /** The threads that are not `0`, so that finished ones cost nothing. */
  readonly active: readonly Location[];
  readonly newest: Action | Session | null;
  /** The lengths of `h` and `k`, and the number of marks, over all sessions. */
  readonly received: number;
  readonly pending: number;
  readonly marks: number;
}

const EMPTY_CHANNEL: Channel = { newest: null, received: 0 };

export function firstConfiguration(system: System): Configuration {
  return {
    system,
    sessions: [],
    threads: EMPTY,
    monitors: EMPTY,
    channels: EMPTY,
    active: [],
    newest: null,
    received: 0,
    pending: 0,
    marks: 0,
  };
}

export function findThread(configuration: Configuration, location: Location): Thread | undefined {
  return get(configuration.threads, location.slot);
}

/** The thread at a location that is known to be running. */
export function threadAt(configuration: Configuration, location: Location): Thread {
  return get(configuration.threads, location.slot) as Thread;
}

export function isWaiting(configuration: Configuration, site: Site): boolean {
  return get(configuration.monitors, site.index) === undefined;
}

/** The monitor of a site that is known to be in a session. */
export function monitorOf(configuration: Configuration, site: Site): Monitor {
  return get(configuration.monitors, site.index) as Monitor;
}

export function channelSlot(session: Session, pair: Pair): number {
  return session.request.firstChannel + pair.index;
}

export function channelOf(configuration: Configuration, session: Session, pair: Pair): Channel {
  return get(configuration.channels, channelSlot(session, pair)) ?? EMPTY_CHANNEL;
}

/** The pair's n-th message, counting from 1, if it has been sent. */
export function messageAt({ newest }: Channel, n: number): Send | null {
  return newest !== null && newest.depth >= n ? linkAt(newest, n) : null;
}

export function oldestPending(channel: Channel): Send | null {
  return messageAt(channel, channel.received + 1);
}

export function valuesOf({ carried }: Send): readonly Value[] {
  return Array.isArray(carried) ? carried : [carried as Value];
}

export function sessionOf(configuration: Configuration, action: Action): Session {
  return monitorOf(configuration, action.site).session;
}

export function isPending(configuration: Configuration, message: Send): boolean {
  return (
    channelOf(configuration, sessionOf(configuration, message), message.transition.pair).received <
    message.depth
  );
}

/** The site that plays the other role of a transition. */
export function peerSite(session: Session, transition: Transition): Site {
  return session.sites[transition.peer.index] as Site;
}

export function actionCount(thread: Thread | undefined): number {
  return thread?.last?.ordinal ?? 0;
}

export function isMarked(configuration: Configuration, action: Action | null): boolean {
  if (configuration.marks === 0 || action === null) return false;
  const monitor = monitorOf(configuration, action.site);
  return monitor.tagged && monitor.last === action;
}

export function isStable(configuration: Configuration): boolean {
  return configuration.pending === 0 && configuration.marks === 0;
}

export function isForking(action: Action): action is Forking {
  return action.kind === "Fork" || action.kind === "Join";
}

/** The action before this one on the monitor of a site that it is recorded on. */
export function earlierOn(site: Site, action: Action): Action | null {
  if (action.site === site || !isForking(action)) return action.onMonitor;
  return action.others.find((other) => other.site === site)?.monitor?.last ?? null;
}

/** The sites on whose monitors an action is recorded. */
export function sitesOf(action: Action): Site[] {
  return isForking(action) ? [action.site, ...action.others.map(({ site }) => site)] : [action.site];
}
