import {
  describeExpected,
  isExcused,
  mayRest,
  movesOf,
  type Role,
  transitionFor,
} from "../../protocol/index.js";
import { refusal, type SessionProblem, unexplained, unsent } from "./problems.js";
import { type Entry, placeOfEntry } from "./record.js";
import { type Replay, type ReplayedRole, sendersAwaitedBy } from "./replay.js";

/** What a session came to. It is plain data, and also the JSON form. */
export interface SessionVerdict {
  /** Null for the records that name none. */
  readonly session: string | null;
  readonly status: "ok" | SessionProblem["kind"];
  readonly message?: string;
  /** `file:line` of the record. */
  readonly at?: string;
  readonly role?: string;
  /** The record's own `at`. */
  readonly source?: string;
}

export function verdictOf(session: string | null, problem: SessionProblem | undefined): SessionVerdict {
  if (!problem) return { session, status: "ok" };
  const { kind, message, entry } = problem;
  const source = entry.origin === undefined ? {} : { source: entry.origin };
  return { session, status: kind, message, at: placeOfEntry(entry), role: entry.role.name, ...source };
}

/** Whether the session counts against the traces. One that merely stops early does only if `complete`. */
export function isFailure({ status }: SessionVerdict, complete: boolean): boolean {
  return status === "incomplete" ? complete : status !== "ok" && status !== "undecided";
}

/** What is wrong with a session once all its records are in and its silent roles are inferred. */
export function judge(replay: Replay): SessionProblem | undefined {
  replay.settle();
  if (replay.problem) return replay.problem;
  const blocked = replay.players.find((player) => player.backlog.head);
  if (blocked) return explainBlock(replay, blocked);
  const logged = replay.players.filter((player) => player.newest);
  const unread = replay.protocol.pairs.find((pair) => replay.player(pair.to).newest && replay.oldest(pair));
  const unfinished = logged.filter(({ state, knowledge }) => !mayRest(state) && !isExcused(knowledge));
  const [first] = unfinished;
  if (!first?.newest) {
    const entry = unread && (replay.oldest(unread)?.witness ?? replay.player(unread.to).newest);
    if (!entry) return undefined;
    const message = `${unread.to.name} has reached its end, and a message from ${unread.from.name} is never received`;
    return { kind: "deadlock", message, entry };
  }
  if (!replay.players.some((player) => canMove(replay, player)))
    return { kind: "deadlock", message: describeWaits(replay, unfinished), entry: first.newest };
  const { role, state, newest } = unfinished.find((player) => canMove(replay, player)) ?? first;
  const message = `the records stop before the protocol's end: ${role.name} has yet to ${describeExpected(state)}`;
  return { kind: "incomplete", message, entry: newest ?? first.newest };
}

function canMove(replay: Replay, player: ReplayedRole): boolean {
  return movesOf(player.state, "send").length > 0 || replay.dueTo(player) !== undefined;
}

/** Follows who waits for whom, to the receipt that holds up the others. */
function explainBlock(replay: Replay, start: ReplayedRole): SessionProblem {
  const chain = new Set<ReplayedRole>();
  let receiver = start;
  let player = start;
  while (!chain.has(player)) {
    const [sender] = sendersAwaitedBy(player);
    if (!sender || (!player.backlog.head && (player.newest || player.state.kind !== "receive"))) break;
    if (player.backlog.head) receiver = player;
    chain.add(player);
    player = replay.player(sender);
  }
  const entry = receiver.backlog.head as Entry;
  const { op, peer, values } = entry;
  const refused = (chain.has(player) ? [receiver, ...chain] : [receiver]).find(isRefused);
  if (refused) return refusal(refused.backlog.head as Entry, refused.state);
  if (chain.has(player)) return { kind: "deadlock", message: describeWaits(replay, [...chain]), entry };
  const sender = replay.player(sendersAwaitedBy(receiver)[0] as Role);
  if (sender.newest) return unsent(entry, sender.newest);
  const fitsNone = !receiver.state.transitions.some((each) =>
    transitionFor(receiver.state, op, peer, each.label, values),
  );
  return fitsNone ? refusal(entry, receiver.state) : unexplained(entry, sender.state);
}

/** Whether the receipt that it waits with would be refused, whatever were sent. */
function isRefused({ state, backlog: { head } }: ReplayedRole): boolean {
  return head?.label !== undefined && !transitionFor(state, head.op, head.peer, head.label, head.values);
}

function describeWaits(replay: Replay, players: readonly ReplayedRole[]): string {
  const waits = players.map((player) => {
    const { role, backlog } = player;
    const peers = sendersAwaitedBy(player);
    const where = backlog.head ? ` at ${placeOfEntry(backlog.head)}` : "";
    const haveEnded = peers.every((peer) => replay.player(peer).state.kind === "end");
    const ended = peers.length > 1 ? ", which have reached their ends" : ", which has reached its end";
    return `${role.name} waits for ${peers.map(({ name }) => name).join(" or ")}${where}${haveEnded ? ended : ""}`;
  });
  return `${waits.length > 1 ? "the roles wait on each other: " : ""}${waits.join("; ")}`;
}
