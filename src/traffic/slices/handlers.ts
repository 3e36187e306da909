import { isOver, ruleAt, type Slice } from "../../protocol/index.js";
import { isObject } from "../../support/index.js";
import type { RecordedMessage } from "../events.js";
import { findingOf } from "./finding.js";
import type { Host } from "./instance.js";
import { type Fit, fitOrder, type Item, type Trial } from "./orders.js";
import { type Cast, partOf, type Route, type Router, roleIn } from "./routes.js";
import { flawed, owed, refused, sending, since } from "./wording.js";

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
  undecided = 0;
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
    const { from, to, label, payload, part } = message;
    if (!isObject(payload) || typeof payload.span !== "string") return false;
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
    if (this.host.moved) this.retell(handler, fit.trial);
    const isLost = this.lost.has(span) || this.lost.has(null);
    if (fit.outcome === "fits" && !isLost) return;
    // Neither a lost span nor another order could explain a message that the slice never mentions.
    const stranger = items.find(({ fits }) => !fits.includes(true))?.message;
    if (fit.outcome === "stuck" && !isLost) this.report(handler, fit);
    else if (stranger) this.report(handler, { ...fit, obstacle: { message: stranger, move: undefined } });
    else if (isLost) this.unknown++;
    else if (fit.outcome === "undecided") this.undecided++;
  }

  private report({ cast, items }: Handler, { trial, obstacle }: Fit): void {
    const { cursor, last } = trial;
    const earlier = last && items[last.at]?.message;
    const casting = (role: string): string => roleIn(cast, role);
    const { message, move } = obstacle ?? { message: (items[0] as Item).message, move: undefined };
    const rule = move ? (move.edge.next.broken ?? move.edge).rule : ruleAt(cursor);
    const wrong =
      move?.flaw === undefined ? sending(message) + since(earlier) : flawed(message, earlier, move.flaw);
    const unexpected = obstacle
      ? refused(message, earlier, cursor, casting)
      : owed(message, "its handler ends", cursor, casting);
    this.host.report(findingOf(cast.slice, rule, message, move ? wrong : unexpected, { earlier }));
  }

  /** Tells the host the order that was found. */
  private retell({ cast, span, items }: Handler, trial: Trial): void {
    const steps: NonNullable<Trial["last"]>[] = [];
    for (let step = trial.last; step; step = step.before.last) steps.push(step);
    const instance = { cast, key: span };
    for (const step of steps.reverse())
      this.host.moved?.(
        instance,
        (items[step.at] as Item).message,
        step.offer,
        step === trial.last && isOver(trial.cursor),
      );
  }
}

function itemOf({ cast }: Handler, message: RecordedMessage, routes: readonly Route[]): Item {
  for (const route of routes) if (route.cast === cast) return { message, fits: route.fits };
  return { message, fits: NO_EDGES };
}
