// A target that a run calls several times: in a retry, in a loop, or from several lines of the program.
import { meaningOf } from "../../spans/naming.js";
import { groupedBy, Tally } from "../tally.js";
import { Order } from "./order.js";
import { type Call, placesOf, type Sample, weightOf } from "./sample.js";

/** More rounds than this are a loop even if every run has as many. */
const MOST_UNROLLED = 8;
/** So many runs must show a last, optional round before it is taken for the last there can be. */
const SURE_OF_A_LIMIT = 15;
const USUALLY = 0.7;

export type Rounds = readonly (readonly Call[])[];

/** Statuses that a program is taken to treat alike. */
export function classOf(status: string): string {
  return meaningOf(status) === "breakdown" ? "breakdown" : status;
}

/** Whether calls to one place are attempts: there is a good or usual status after which none ever follows. */
export function areAttempts(samples: readonly Sample[]): boolean {
  const retried = new Set(
    samples.flatMap(({ calls }) => calls.slice(0, -1).map(({ status }) => classOf(status))),
  );
  const last = new Tally<string>();
  for (const { calls, weight } of samples) last.add(calls.at(-1)?.status ?? "", weight);
  const ends = (status: string, rank: number): boolean =>
    !retried.has(classOf(status)) && (rank === 0 || meaningOf(status) === "success");
  return last.ranked.some(ends);
}

/** Cuts each sample where it comes back to a place that runs begin with. A retry stays in its round. */
export function roundsOf(samples: readonly Sample[]): Rounds[] {
  const openers = openersOf(samples);
  const isAllOpeners = openers.size === placesOf(samples).size;
  return samples.map(({ calls }) => {
    const rounds: Call[][] = [];
    for (const call of calls) {
      const round = rounds.at(-1);
      const last = round?.at(-1);
      const isRetry = last?.place === call.place && isWorthRetrying(last.status) && last.end < call.start;
      const comesBack = round?.some(
        ({ place }) => isAllOpeners || place === call.place || !openers.has(place),
      );
      if (round && (isRetry || !openers.has(call.place) || !comesBack)) round.push(call);
      else rounds.push([call]);
    }
    return rounds;
  });
}

export function openersOf(samples: readonly Sample[]): Set<string> {
  return new Set(samples.flatMap(({ calls }) => calls[0]?.place ?? []));
}

function isWorthRetrying(status: string): boolean {
  return meaningOf(status) === "breakdown" || /^(?:408|429|aborted|resource_exhausted)$/.test(status);
}

/** New places for calls that need them. */
export type Renaming = ReadonlyMap<Call, string>;

/** If runs make a fixed number of rounds, each round gets places of its own. */
export function unrolling(samples: readonly Sample[], rounds: readonly Rounds[]): Renaming | undefined {
  const counts = new Tally<number>();
  for (const [at, { ending, weight }] of samples.entries())
    if (ending === "open") counts.add(rounds[at]?.length ?? 0, weight);
  const most = rounds.reduce((sofar, { length }) => Math.max(sofar, length), 0);
  const isFixed = counts.size === 1 && counts.of(most) >= (most === 2 ? 1 : 3) && most <= MOST_UNROLLED;
  const hasLimit =
    counts.size === 2 && counts.has(most - 1) && counts.of(most) >= SURE_OF_A_LIMIT && most <= 3;
  if (!isFixed && !hasLimit) return undefined;
  const renaming = new Map(
    rounds.flatMap((own) =>
      own.flatMap((round, at) => round.map((call) => [call, `${call.place}\0${at}`] as const)),
    ),
  );
  return new Set(renaming.values()).size > placesOf(samples).size ? renaming : undefined;
}

/** If a call that is made once stands between calls to one place, those before it and after it get a place each. */
export function splitting(samples: readonly Sample[], order: Order): Renaming | undefined {
  const runs = new Tally<string>();
  for (const sample of samples) for (const place of placesOf([sample])) runs.add(place, sample.weight);
  for (const pivot of runs.ranked.sort((a, b) => Number(order.isAlone(b)) - Number(order.isAlone(a)))) {
    if (!samples.every(({ calls }) => areTogether(calls, pivot))) continue;
    // A rare call in a loop is also made just once.
    if (2 * runs.of(pivot) < weightOf(samples) && !hasUsualLength(samples, pivot)) continue;
    const renaming = splitAt(samples, pivot);
    if (new Order(renamed(samples, renaming)).stages().length > 1) return renaming;
  }
  return undefined;
}

export function renamed(samples: readonly Sample[], renaming: Renaming): Sample[] {
  const anew = (call: Call): Call => ({ ...call, place: renaming.get(call) ?? call.place });
  return samples.map((sample) => ({ ...sample, calls: sample.calls.map(anew) }));
}

function areTogether(calls: readonly Call[], place: string): boolean {
  const isOwn = (call: Call): boolean => call.place === place;
  return calls.slice(calls.findIndex(isOwn), calls.findLastIndex(isOwn) + 1).every(isOwn);
}

function hasUsualLength(samples: readonly Sample[], pivot: string): boolean {
  const lengths = new Tally<number>();
  for (const { calls, weight } of samples)
    lengths.add(
      calls.filter(({ place, status }) => place !== pivot && !isWorthRetrying(status)).length,
      weight,
    );
  const [usual = 0] = lengths.ranked;
  return usual > 1 && lengths.of(usual) >= USUALLY * lengths.total;
}

/** A run that lacks the pivot is split where it has made as many calls as any run makes before it. */
function splitAt(samples: readonly Sample[], pivot: string): Renaming {
  const indexIn = (calls: readonly Call[]): number => calls.findIndex(({ place }) => place === pivot);
  const endedBefore = (calls: readonly Call[]): Call[] => {
    const start = calls[indexIn(calls)]?.start ?? 0;
    return calls.filter(({ end }) => end < start);
  };
  const room = new Tally<string>();
  const repeated = new Set<string>();
  for (const { calls } of samples) {
    const made = new Tally<string>();
    for (const [place, own] of groupedBy(calls, (call) => call.place))
      if (!areTogether(calls, place) || own.filter(({ status }) => !isWorthRetrying(status)).length > 1)
        repeated.add(place);
    for (const { place, status } of endedBefore(calls)) made.add(place, isWorthRetrying(status) ? 0 : 1);
    for (const [place, times] of made) room.set(place, Math.max(room.of(place), times, 1));
  }
  const renaming = new Map<Call, string>();
  for (const { calls } of samples) {
    const made = new Tally<string>();
    const overflows = ({ place, status }: Call): boolean => {
      const isFull = made.of(place) >= room.of(place);
      made.add(place, isWorthRetrying(status) ? 0 : 1);
      return isFull;
    };
    const fitting = (at: number): readonly Call[] => (at < 0 ? calls : calls.slice(0, at));
    const early = new Set(indexIn(calls) < 0 ? fitting(calls.findIndex(overflows)) : endedBefore(calls));
    for (const call of calls)
      if (!early.has(call) && repeated.has(call.place)) renaming.set(call, `${call.place}\0after`);
  }
  return renaming;
}
