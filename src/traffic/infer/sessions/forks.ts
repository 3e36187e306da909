// Messages that race each other become the arms of a `par`, which stands in its word as one letter.
import { entryIn, Tally } from "../tally.js";
import { type DraftState, statesFrom } from "./automaton.js";
import { type Letter, pairOf, type Sign, type Word } from "./words.js";

/** For each sign, those that may come before it or after it. */
export class Races extends Map<Sign, Set<Sign>> {
  readonly add = (a: Sign, b: Sign): void => {
    entryIn(this, a, () => new Set()).add(b);
    entryIn(this, b, () => new Set()).add(a);
  };

  /** Where several roles may send next, nobody chooses: they race. With `swaps`, so do sends that come either way round. */
  addFrom(start: DraftState, swaps: boolean): void {
    for (const { edges } of statesFrom(start))
      for (const [a, first] of edges)
        for (const [b, second] of edges)
          if (
            a.from !== b.from ||
            (swaps && a.to !== b.to && comesSoon(b, first.next) && comesSoon(a, second.next))
          )
            this.add(a, b);
    const states = statesFrom(start).map(({ edges }) => [...edges.keys()]);
    for (const signs of states)
      for (const a of signs)
        for (const b of signs)
          if (a.from === b.from && a.to === b.to)
            for (const rival of [...(this.get(a) ?? [])]) this.add(b, rival);
  }
}

/** Every message races those of every other pair of roles. */
export function allRaces(signs: readonly Sign[]): Races {
  const races = new Races();
  for (const a of signs) for (const b of signs) if (pairOf(a) !== pairOf(b)) races.add(a, b);
  return races;
}

/** Next, or after one reply. */
function comesSoon(sign: Sign, { edges }: DraftState): boolean {
  return edges.has(sign) || [...edges.values()].some(({ next }) => next.edges.has(sign));
}

export interface Forked {
  readonly words: ReadonlyMap<Word, number>;
  /** By the sign that stands for a `par`, the words of each of its arms. */
  readonly forks: ReadonlyMap<Sign, readonly ReadonlyMap<Word, number>[]>;
}

/** With `byPair`, an arm is between two roles. Otherwise it has all that it can. */
export function forked(words: ReadonlyMap<Word, number>, races: Races, byPair: boolean): Forked {
  const homes = new Map<Sign, { readonly letter: Letter; readonly arms: readonly Sign[][] }>();
  for (const first of races.keys()) {
    if (homes.has(first)) continue;
    const signs = new Set([first]);
    for (const sign of signs) for (const rival of races.get(sign) ?? []) signs.add(rival);
    const letter = { id: -1, sign: { from: "", to: "", label: null }, types: undefined };
    const home = { letter, arms: armsOf([...signs], races, byPair) };
    for (const sign of signs) homes.set(sign, home);
  }
  const forks = new Map<Sign, Tally<Word>[]>();
  const shortened = (word: Word, runs: number): Word => {
    const letters: Letter[] = [];
    for (let at = 0; at < word.length; ) {
      const start = at++;
      const home = homes.get((word[start] as Letter).sign);
      letters.push(home?.letter ?? (word[start] as Letter));
      if (!home) continue;
      while (at < word.length && homes.get((word[at] as Letter).sign) === home) at++;
      const arms = entryIn(forks, home.letter.sign, () => home.arms.map(() => new Tally<Word>()));
      for (const [index, signs] of home.arms.entries())
        arms[index]?.add(
          word.slice(start, at).filter(({ sign }) => signs.includes(sign)),
          runs,
        );
    }
    return letters;
  };
  return { words: new Map([...words].map(([word, runs]) => [shortened(word, runs), runs])), forks };
}

function armsOf(signs: readonly Sign[], races: Races, byPair: boolean): Sign[][] {
  const arms: Sign[][] = [];
  for (const sign of signs) {
    const free = arms.filter((arm) => arm.every((other) => !races.get(sign)?.has(other)));
    const arm =
      free.find((each) => each.some((other) => pairOf(other) === pairOf(sign))) ??
      (byPair ? undefined : free[0]);
    if (arm) arm.push(sign);
    else arms.push([sign]);
  }
  return arms;
}
