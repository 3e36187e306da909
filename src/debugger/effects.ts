// The effects that belong to `[undo 0]` exchanges. A live role runs them before the exchange, while the way back is
// still open, and travel is never limited. So their results are kept across all branches, and handed back.
import {
  type Answer,
  type Configuration,
  channelOf,
  type EffectResult,
  type Location,
  runningMonitors,
} from "../engine/index.js";
import { movesOf, type Timeline } from "../history/index.js";
import { isAwaitedBy, marksOf, type Transition } from "../protocol/index.js";

export class IrrevocableEffects {
  /** By names and numbers alone, so that they outlast a reload. */
  private readonly results = new Map<string, readonly EffectResult[]>();

  constructor({ branches, moment }: Timeline) {
    for (const branch of moment.ledger.isMarked ? branches : [])
      for (const { event, after } of movesOf(branch, branch.base + 1, branch.length))
        for (const [location, answer] of branch.answersAt(event) ?? [])
          this.keep(after.configuration, location, answer);
  }

  /** What the effects before the role's next action gave, if that action may be one whose effects have run. */
  recall(configuration: Configuration, location: Location): readonly EffectResult[] | undefined {
    return irrevocableNext(configuration, location)
      .map(({ position }) => this.results.get(position))
      .find(Boolean);
  }

  keep(configuration: Configuration, location: Location, answer: Answer): void {
    if (!answer.effects) return;
    for (const { position, transition } of irrevocableNext(configuration, location)) {
      if (mayTake(answer, transition) && answer.effects.length > (this.results.get(position)?.length ?? 0))
        this.results.set(position, answer.effects);
    }
  }
}

function mayTake(answer: Answer, { source, peer, label }: Transition): boolean {
  if (answer.op === "send")
    return source.kind === "send" && peer.name === answer.peer && label === answer.label;
  if (source.kind !== "receive") return false;
  if (answer.op === "await") return answer.waits.some((wait) => isAwaitedBy(wait, peer.name, label));
  return answer.op === "receive" && peer.name === answer.peer;
}

function irrevocableNext(
  configuration: Configuration,
  { site, name }: Location,
): { position: string; transition: Transition }[] {
  return runningMonitors(configuration, site).flatMap(({ session, type }) =>
    type.transitions
      .filter(({ exchanges }) => exchanges.some((exchange) => marksOf(exchange).undo?.limit === 0))
      .map((transition) => {
        const { newest, received } = channelOf(configuration, session, transition.pair);
        const earlier = type.kind === "send" ? (newest?.depth ?? 0) : received;
        return {
          transition,
          position: JSON.stringify([name, type.kind, transition.peer.name, transition.label, earlier]),
        };
      }),
  );
}
