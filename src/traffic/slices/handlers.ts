import { isSliceOver, type Slice } from "../../protocol/index.js";
import { type RecordedMessage, spanPayloadOf } from "../events.js";
import { startOfJob } from "../spans/jobs.js";
import { mayBeRoute } from "../spans/naming.js";
import type { SliceFinding } from "./finding.js";
import { handlerFinding, strangerFinding } from "./handler-faults.js";
import type { Host } from "./instance.js";
import { type Fit, fitOrder, type Trial } from "./orders.js";
import type { Item } from "./predecessors.js";
import { type Cast, partOf, plays, type Route, type Router } from "./routes.js";

interface Handler {
  readonly cast: Cast;
  readonly span: string;
  readonly items: Item[];
  isGivenUp: boolean;
}

const NO_EDGES: readonly boolean[] = [];

/** The instances of the slices `per handler` in one trace. Each is judged at the end, with all its messages. */
export class Handlers {
  unknown = 0;
  undecided: SliceFinding | undefined;
  readonly used: Slice[] = [];
  private readonly bySpan = new Map<unknown, Handler[]>();
  /** Null stands for every handler. */
  private readonly lost = new Set<string | null>();

  constructor(
    private readonly router: Router,
    private readonly host: Host,
  ) {}

  lose(span: string | null): void {
    this.lost.add(span);
  }

  /** Says whether a slice watches the message. */
  take(message: RecordedMessage): boolean {
    const { from, to, label, part } = message;
    const payload = spanPayloadOf(message);
    if (!payload) return false;
    const start = payload.job !== undefined && !this.bySpan.has(payload.parent) && startOfJob(message);
    if (start) this.take(start);
    const routes = this.router.routes(from, to, partOf(message), label);
    const callers = this.bySpan.get(payload.parent);
    for (const handler of callers ?? []) handler.items.push(itemOf(handler, message, routes));
    if (part !== "reply") this.open(payload.span, message, routes);
    const own = this.bySpan.get(payload.span);
    for (const handler of own ?? [])
      if (message.givenUp) handler.isGivenUp = true;
      else handler.items.push(itemOf(handler, message, routes));
    return callers !== undefined || own !== undefined;
  }

  finish(): void {
    for (const handlers of this.bySpan.values()) for (const handler of handlers) this.judge(handler);
  }

  private open(span: string, { payload }: RecordedMessage, routes: readonly Route[]): void {
    for (const { cast, mayOpen, selects } of routes) {
      if (!mayOpen || selects?.(payload) === false) continue;
      const handler: Handler = { cast, span, items: [], isGivenUp: false };
      this.bySpan.set(span, this.bySpan.get(span)?.concat(handler) ?? [handler]);
      this.used.push(cast.slice);
    }
  }

  private judge(handler: Handler): void {
    const { cast, span, items, isGivenUp } = handler;
    const fit = fitOrder(cast.slice, items, isGivenUp);
    if (this.host.moved) this.retell(handler, fit);
    const isLost = this.lost.has(span) || this.lost.has(null);
    if (fit.outcome === "fits" && !isLost) return;
    const strangers = items.filter(
      ({ message, fits }) =>
        !fits.includes(true) && !(cast.slice.declaration.lenient && message.part === "reply"),
    );
    const misnamed = strangers.filter(({ message }) => mayBeMisnamed(message, cast.slice));
    const isExcused = ({ message }: Item): boolean =>
      misnamed.some((each) => each.message.payload === message.payload);
    // Neither a lost span nor another order could explain a message that the slice never mentions.
    const stranger = strangers.find((item) => !isExcused(item))?.message;
    const isWhole = !isLost && misnamed.length === 0;
    if (fit.outcome === "unlisted") {
      if (isWhole) this.host.report(handlerFinding(cast, items, fit));
      this.unknown++;
    } else if (fit.outcome === "stuck" && isWhole) this.host.report(handlerFinding(cast, items, fit));
    else if (stranger) this.host.report(strangerFinding(cast, stranger));
    else if (!isWhole) this.unknown++;
    else this.undecided ??= handlerFinding(cast, items, fit);
  }

  /** Tells the host the order that was found, and the message that could not follow it. */
  private retell({ cast, span, items }: Handler, { trial, obstacle }: Fit): void {
    const steps: NonNullable<Trial["last"]>[] = [];
    for (let step = trial.last; step; step = step.before.last) steps.push(step);
    const instance = { cast, key: span };
    for (const step of steps.reverse())
      this.host.moved?.(
        instance,
        (items[step.at] as Item).message,
        step.offer,
        step === trial.last && isSliceOver(trial.cursor) && !obstacle,
      );
    if (obstacle)
      this.host.moved?.(
        instance,
        obstacle.message,
        { payload: null, fits: [], arm: null },
        isSliceOver(trial.cursor),
      );
  }
}

function itemOf({ cast }: Handler, message: RecordedMessage, routes: readonly Route[]): Item {
  for (const route of routes) if (route.cast === cast) return { message, fits: route.fits };
  return { message, fits: NO_EDGES };
}

/** A call with no server span is named from its client's, so it may be one that the slice knows by another name. */
function mayBeMisnamed(message: RecordedMessage, { edges }: Slice): boolean {
  if (message.part === "reply" || spanPayloadOf(message)?.server !== null) return false;
  const isKnownPeer = edges.some(({ pattern }) => plays(message.to, pattern.to));
  return edges.some(
    ({ pattern: { from, to, label } }) =>
      plays(message.from, from) &&
      (!isKnownPeer || plays(message.to, to)) &&
      mayBeRoute(message.label, label ?? ""),
  );
}
