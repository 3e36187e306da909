// The effects that belong to `[undo 0]` exchanges. A live role runs them before the exchange, while the way back is
// still open, and travel is never limited. So their results are kept across all branches and searches, and handed back.
import {
  type Answer,
  type Configuration,
  channelOf,
  type EffectResult,
  type Location,
  messageOf,
  type Oracle,
  questionFor,
  runningMonitors,
  type Thread,
  threadAt,
} from "../engine/index.js";
import { isAwaitedBy, marksOf, type Transition } from "../protocol/index.js";

/** Where effects may be irrevocable: before the n-th message of a transition, or with none just after one. */
interface Position {
  /** Of names and numbers alone, so that it outlasts a reload. */
  readonly key: string;
  readonly coming: Transition | null;
}

export class IrrevocableEffects {
  private readonly results = new Map<string, readonly EffectResult[]>();

  /** Asks a live role what it does next, and spares it the effects that have run. Undefined means not yet. */
  ask(oracle: Oracle, configuration: Configuration, thread: Thread): Answer | undefined {
    const { location } = thread;
    const answer = oracle.ask({ ...questionFor(thread), effects: this.recall(configuration, location) });
    if (answer) this.keep(configuration, location, answer);
    return answer;
  }

  /** What the effects before the role's next action have given. Undefined if none of them can be irrevocable. */
  private recall(configuration: Configuration, location: Location): readonly EffectResult[] | undefined {
    const positions = positionsOf(configuration, location);
    if (positions.length === 0) return undefined;
    return positions.reduce<readonly EffectResult[]>(
      (all, { key }) => merged(all, this.results.get(key)),
      [],
    );
  }

  keep(configuration: Configuration, location: Location, answer: Answer): void {
    for (const { key, coming } of answer.effects ? positionsOf(configuration, location) : [])
      if (!coming || mayTake(answer, coming))
        this.results.set(key, merged(this.results.get(key) ?? [], answer.effects));
  }
}

/** Each call as often as it was made in either. */
function merged(known: readonly EffectResult[], more: readonly EffectResult[] = []): EffectResult[] {
  const unmatched = [...known];
  const isNew = ({ call, code }: EffectResult): boolean => {
    const at = unmatched.findIndex((result) => result.call === call && result.code === code);
    return at < 0 || unmatched.splice(at, 1).length === 0;
  };
  return [...known, ...more.filter(isNew)];
}

/** A role that fails after its effect was on its way to the exchange, for all that is known. */
function mayTake(answer: Answer, { source, peer, label }: Transition): boolean {
  if (answer.op === "await")
    return source.kind === "receive" && answer.waits.some((wait) => isAwaitedBy(wait, peer.name, label));
  if (answer.op === "receive") return source.kind === "receive" && answer.peer === peer.name;
  return (
    answer.op !== "send" || (source.kind === "send" && answer.peer === peer.name && answer.label === label)
  );
}

function isIrrevocable({ exchanges }: Transition): boolean {
  return exchanges.some((exchange) => marksOf(exchange).undo?.limit === 0);
}

function positionsOf(configuration: Configuration, location: Location): Position[] {
  const keyOf = (when: string, { pair, label }: Transition, number: number): string =>
    JSON.stringify([location.name, when, pair.from.name, pair.to.name, label, number]);
  const before = runningMonitors(configuration, location.site).flatMap(({ session, type }) =>
    type.transitions.filter(isIrrevocable).map((coming): Position => {
      const { newest, received } = channelOf(configuration, session, coming.pair);
      const earlier = type.kind === "send" ? (newest?.depth ?? 0) : received;
      return { key: keyOf("before", coming, earlier + 1), coming };
    }),
  );
  const { last } = threadAt(configuration, location);
  const message = last && messageOf(last);
  return message && isIrrevocable(message.transition)
    ? [{ key: keyOf("after", message.transition, message.depth), coming: null }, ...before]
    : before;
}
