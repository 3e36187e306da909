// Silent roles may also talk to each other, and make choices that show only later. Those are searched for.

import {
  byArm,
  inItsArm,
  type LocalState,
  movesOf,
  statesFrom,
  type Transition,
} from "../../protocol/index.js";
import { stringifyJson } from "../../support/index.js";
import type { SessionProblem } from "./problems.js";
import type { Entry } from "./record.js";
import type { Replay, ReplayedRole } from "./replay.js";
import { Guess } from "./silent-roles.js";
import { judge } from "./verdict.js";

/** How many guesses may be tried since the last one that explained more than all before it. */
const MAX_FRUITLESS_GUESSES = 50_000;
/** And more for each record explained, because a failure goes back over every choice before it. */
const GUESSES_A_RECORD = 8;
/** How many hidden messages of one pair may be in flight at a choice. A hidden loop could send without end. */
const MAX_HIDDEN_IN_FLIGHT = 64;

export interface Conclusion {
  /** The guess that explains the most. */
  readonly guess: Guess;
  readonly problem: SessionProblem | undefined;
}

/** Ends a session whose records are all in. */
export function conclude(replay: Replay): Conclusion {
  const first = new Guess(
    replay,
    replay.players.filter((player) => !player.newest),
  );
  first.takeCertain();
  const { guess, gaveUp } = search(first);
  const problem = judge(guess.replay);
  if (!gaveUp || !problem || !isBlocked(guess)) return { guess, problem };
  const names = guess.silent.map(({ role }) => role.name).join(", ");
  const message = `the search for what the roles that logged nothing (${names}) did before this record hit its limit`;
  return { guess, problem: { kind: "undecided", message, entry: problem.entry } };
}

/** Best first, and among equals breadth first, so that it finds the shortest explanation. */
function search(first: Guess): { readonly guess: Guess; readonly gaveUp: boolean } {
  const levels: Guess[][] = [[first]];
  const seen = new Set<string>();
  let best = first;
  let fruitless = 0;
  let gaveUp = false;
  while (levels.length > 0) {
    const guess = levels.at(-1)?.shift();
    if (!guess) {
      levels.pop();
      continue;
    }
    if (isBetter(guess, best)) [best, fruitless] = [guess, 0];
    if (guess.replay.problem) continue;
    if (!isBlocked(guess)) {
      if (!hasUnread(guess)) return { guess, gaveUp: false };
      // Every record is played, so guesses that play fewer are of no more use.
      levels.splice(0, levels.length - 1);
    }
    if (++fruitless > MAX_FRUITLESS_GUESSES + GUESSES_A_RECORD * best.progress)
      return { guess: best, gaveUp: true };
    const options = optionsOf(guess);
    if (options.length > 1) {
      const key = keyOf(guess);
      if (key === undefined) gaveUp = true;
      if (key === undefined || seen.has(key)) continue;
      seen.add(key);
    }
    const { progress } = guess;
    const children = options.map((transition) => {
      // Going on in place keeps a long run without choices linear.
      const child = options.length === 1 ? guess : guess.fork();
      child.send(transition);
      child.takeCertain();
      return child;
    });
    const level = levels.at(-1) ?? [];
    for (const child of children.sort((a, b) => a.progress - b.progress))
      if (child.progress === progress) level.push(child);
      else levels.push([child]);
    if (options.length === 1 && guess === best && guess.progress > progress) fruitless = 0;
  }
  return { guess: best, gaveUp };
}

function isBetter(guess: Guess, than: Guess): boolean {
  return (guess.replay.played - than.replay.played || guess.progress - than.progress) > 0;
}

function isBlocked({ replay }: Guess): boolean {
  return replay.players.some((player) => player.backlog.head);
}

function hasUnread(guess: Guess): boolean {
  return addressees(guess).length > 0;
}

/** The silent roles that have yet to receive a recorded send. */
function addressees({ replay }: Guess): ReplayedRole[] {
  return replay.protocol.pairs
    .filter((pair) => !replay.player(pair.to).newest && replay.oldest(pair)?.witness)
    .map((pair) => replay.player(pair.to));
}

/** The roles that the records wait for, directly or through other roles. */
function demanded(guess: Guess): ReplayedRole[] {
  const { replay } = guess;
  const blocked = replay.players.filter((player) => player.backlog.head);
  const reached = new Set(blocked.length > 0 ? blocked : addressees(guess));
  for (const player of reached)
    for (const { pair, peer } of movesOf(player.state, "receive"))
      if (player.newest ? player.backlog.head?.peer === peer.name : !replay.oldest(pair))
        reached.add(replay.player(peer));
  return [...reached];
}

/** The sends to try. If all those of one role or arm can be judged now, the others can wait. */
function optionsOf(guess: Guess): Transition[] {
  const receiver = ({ peer }: Transition): ReplayedRole => guess.replay.player(peer);
  const isTooEarly = (transition: Transition): boolean =>
    receiver(transition).backlog.head !== undefined && !guess.receiptOf(transition);
  const isPossible = (transition: Transition): boolean => {
    const { backlog, newest, state } = receiver(transition);
    return backlog.head ? guess.isWitnessed(transition) : !newest || state.kind !== "end";
  };
  const silent = demanded(guess).filter((player) => !player.newest);
  const choices = silent.flatMap(({ state }) => byArm(movesOf(state, "send")));
  // Where a role has arms or several senders, a send that is waited for may not be needed.
  const isEachNeeded = silent.every(({ state }) => isPlain(state.transitions));
  const ready = choices.find(
    (choice) => !choice.some(isTooEarly) && (isEachNeeded || (choice.some(isPossible) && !canRecur(choice))),
  );
  return (ready ?? choices.flat()).filter(isPossible);
}

function isPlain(transitions: readonly Transition[]): boolean {
  return transitions.every(
    (each) => inItsArm(each) === each && (each.source.kind === "send" || each.peer === transitions[0]?.peer),
  );
}

const recurring = new WeakMap<LocalState, boolean>();

/** To take such a choice alone, again and again, would starve the others. */
function canRecur(choice: readonly Transition[]): boolean {
  const { source } = inItsArm(choice[0] as Transition);
  if (!recurring.has(source))
    recurring.set(source, statesFrom(source.transitions.map(({ next }) => next)).has(source));
  return recurring.get(source) === true;
}

/** Equal for guesses with the same future; undefined past the limit. What a finished log never receives is left out. */
function keyOf({ replay }: Guess): string | undefined {
  const parts: unknown[] = replay.players.map(({ state, backlog }) => [state.id, placeKey(backlog.head)]);
  for (const pair of replay.protocol.pairs) {
    if (replay.player(pair.to).newest) continue;
    const oldest = replay.oldest(pair);
    const labels: (string | null)[] = [];
    for (let message = oldest; message && !message.witness; message = message.next)
      if (labels.push(message.label) > MAX_HIDDEN_IN_FLIGHT) return undefined;
    parts.push(placeKey(oldest?.witness), labels);
  }
  return stringifyJson(parts);
}

function placeKey(entry: Entry | undefined): string {
  return entry ? `${entry.line} ${entry.file}` : "";
}
