// Trace records become a global type.
// Drafts are offered from the most general, and the first that passes `check` and accepts the sessions is taken.
import { roleWord } from "../../slices/routes.js";
import { type Drafter, type Evidence, faultsInText } from "../drafter.js";
import { braced, branch, indented, type Lines, remark, textOf } from "../lines.js";
import { entryIn, groupedBy, Tally } from "../tally.js";
import {
  absorb,
  automatonOf,
  BOLDNESS,
  type Boldness,
  type DraftState,
  type Edge,
  statesFrom,
} from "./automaton.js";
import { allRaces, forked, Races } from "./forks.js";
import { type Act, Alphabet, type Logs, type Precedence, type Sign, type Word, wordOf } from "./words.js";
import { messageText, TypeWriter, unlessTooLong } from "./write.js";

/** A type in which every session ends is preferred to a shorter one, up to this many lines. */
const LONGEST_FOR_AN_END = 60;

interface Candidate {
  readonly lines: Lines;
  /** Whether every session reaches its end. */
  readonly isComplete: boolean;
}

/** The sessions as words, and the messages that crossed in them. */
interface Reading {
  readonly words: ReadonlyMap<Word, number>;
  readonly races: Races;
}

export class SessionDrafter implements Drafter {
  private readonly alphabet = new Alphabet();
  private readonly acts = new Map<string, Act>();
  private readonly sessions = new Map<string | null, Map<string, Act[]>>();
  private drafts: Iterator<Lines, undefined> | undefined;
  private latest: Lines | undefined;

  add(event: Evidence): void {
    if (event.kind !== "action") return;
    const { conversation, role, op, peer, label = null, values } = event;
    const letter =
      op === "send"
        ? this.alphabet.letterOf(role, peer, label, values)
        : this.alphabet.letterOf(peer, role, label, values);
    const logs = entryIn(this.sessions, conversation.name, () => new Map<string, Act[]>());
    entryIn(logs, roleWord(role), () => []).push(
      entryIn(this.acts, `${op} ${letter.id}`, () => ({ op, letter })),
    );
  }

  draft(): Lines | undefined {
    this.drafts ??= this.globalTypes();
    this.latest ??= this.drafts.next().value;
    return this.latest;
  }

  loosen(): boolean {
    this.latest = this.drafts?.next().value;
    return this.latest !== undefined;
  }

  private *globalTypes(): Generator<Lines, undefined> {
    const tried = new Set<string>();
    const waiting: Lines[] = [];
    for (const { lines, isComplete } of this.candidates()) {
      const text = textOf(lines);
      if (tried.size === tried.add(text).size || faultsInText(text).length > 0) continue;
      if (isComplete && (waiting.length === 0 || lines.length <= LONGEST_FOR_AN_END)) yield lines;
      else waiting.push(lines);
    }
    yield* waiting;
    yield this.unordered();
  }

  private *candidates(): Generator<Candidate> {
    const sessions = groupedBy(this.sessions.values(), keyOfLogs);
    const readings = (["follow", "oldest"] satisfies Precedence[]).map((precedence): Reading => {
      const races = new Races();
      const wordFor = (logs: Logs): Word => wordOf(logs, precedence, races.add);
      return {
        races,
        words: new Map([...sessions.values()].map((same) => [wordFor(same[0] as Logs), same.length])),
      };
    });
    const [{ words }] = readings as [Reading];
    const heads = headsFor([...words.keys()]);
    const byPairs = allRaces([...this.alphabet.signs.values()]);
    for (const tries of [BOLDNESS.slice(0, -2), BOLDNESS.slice(-2)]) {
      for (const boldness of tries)
        for (const reading of readings) yield* candidatesOf(reading, boldness, heads);
      for (const boldness of byPairs.size > 0 ? tries : [])
        for (const { lines, isComplete } of withForks(words, byPairs, true, boldness, heads))
          yield {
            lines: [remark("No order was found between the messages of different pairs of roles."), ...lines],
            isComplete,
          };
    }
  }

  /** Each pair of roles has an arm, in which any of its messages may come at any time. */
  private unordered(): Lines {
    const types = new Map<Sign, Omit<Edge, "next">>();
    for (const { sign, types: own } of this.alphabet.letters.values())
      absorb(
        entryIn(types, sign, () => ({ runs: 0, types: own })),
        { runs: 1, types: own },
      );
    const arms = [...groupedBy(types, ([{ from, to }]) => `${from} -> ${to}`)].map(([direction, own]) => {
      const texts = own.map(([sign, edge]) => messageText(sign, edge.types));
      return braced(
        `rec Loop. ${direction} :`,
        texts.map((text) => branch(text, [{ text: "Loop" }])),
      );
    });
    return [
      remark(
        "No one type was found that roles could follow, so this says only who sends what, and never ends.",
      ),
      { text: "" },
      { text: "global Inferred =" },
      ...indented(arms.length === 1 ? (arms[0] as Lines) : braced("par", arms)),
    ];
  }
}

function* candidatesOf(
  { words, races: crossings }: Reading,
  boldness: Boldness,
  heads: readonly string[],
): Generator<Candidate> {
  const start = automatonOf(words, boldness);
  if (!start) return;
  if (crossings.size === 0) yield* writings(start, new Map(), heads);
  for (const swaps of [true, false]) {
    const races = new Races();
    for (const [sign, rivals] of crossings) for (const rival of rivals) races.add(sign, rival);
    races.addFrom(start, swaps);
    for (const byPair of races.size > 0 ? [true, false] : [])
      yield* withForks(words, races, byPair, boldness, heads);
  }
}

function* withForks(
  words: ReadonlyMap<Word, number>,
  races: Races,
  byPair: boolean,
  boldness: Boldness,
  heads: readonly string[],
): Generator<Candidate> {
  const { words: outer, forks } = forked(words, races, byPair);
  const start = automatonOf(outer, boldness);
  const arms = new Map([...forks].map(([sign, own]) => [sign, own.map((arm) => automatonOf(arm, boldness))]));
  if (start && ![...arms.values()].flat().includes(undefined))
    yield* writings(start, arms as Map<Sign, DraftState[]>, heads);
}

/** As one type unless that is much the longer, and then in parts. */
function* writings(
  start: DraftState,
  forks: ReadonlyMap<Sign, DraftState[]>,
  heads: readonly string[],
): Generator<Candidate> {
  const writer = (): TypeWriter => new TypeWriter({ isSlice: false, forks });
  const states = [start, ...[...forks.values()].flat()].flatMap(statesFrom);
  const isComplete = states.every(({ edges, ends }) => edges.size === 0 || ends === 0);
  for (const head of heads) {
    const whole = unlessTooLong(() => [{ text: head }, ...indented(writer().whole(start))]);
    const parts = unlessTooLong(() => writer().inParts(start, head));
    const both = whole && parts && whole.length > 1.5 * parts.length ? [parts, whole] : [whole, parts];
    for (const lines of both) if (lines) yield { lines: [{ text: "" }, ...lines], isComplete };
  }
}

/** Without a list of roles, and then with those optional that some session leaves out. */
function headsFor(words: readonly Word[]): string[] {
  const sessions = new Tally<string>();
  for (const word of words)
    for (const role of new Set(word.flatMap(({ sign }) => [sign.from, sign.to]))) sessions.add(role);
  const roles = [...sessions].map(([role, times]) => (times < words.length ? `optional ${role}` : role));
  const hasOptional = [...sessions.values()].some((times) => times < words.length);
  return ["global Inferred =", ...(hasOptional ? [`global Inferred(${roles.join(", ")}) =`] : [])];
}

function keyOfLogs(logs: Logs): string {
  return [...logs]
    .map(([role, acts]) => `${role} ${acts.map(({ letter }) => letter.id)}`)
    .sort()
    .join(" ");
}
