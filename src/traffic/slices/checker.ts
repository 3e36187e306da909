import type { Rulebook } from "../../protocol/index.js";
import { builtInPath, onDisk } from "../../support/index.js";
import { ChurningMap } from "../churning-map.js";
import type { Conversation, TrafficEvent } from "../events.js";
import { aliasesOf, OPENING_LENGTH, type Opening, openingOf, rolesOf } from "./opening.js";
import { Router } from "./routes.js";
import { isMessage, type Listener, type Rules, SlicedSession } from "./session.js";

/** Lays slices over recorded traffic, as it comes. It keeps only what is open. */
export class TrafficChecker {
  private readonly open = new ChurningMap<Conversation, SlicedSession>();
  private readonly rules = new Map<string, Rules>();
  private readonly roles: readonly string[];
  /** Set if the traffic makes no difference to which files apply. */
  private readonly fixed: Rules | undefined;
  private latest: SlicedSession | undefined;

  constructor(
    private readonly root: Rulebook,
    private readonly listener: Listener,
  ) {
    this.roles = rolesOf(root);
    const opening = openingOf(root, [], undefined, false);
    this.fixed = opening && this.rulesFor(opening);
  }

  /** Trace records and remarks are not its business. */
  add(event: TrafficEvent): void {
    if (!("conversation" in event) || event.kind === "action") return;
    const session = this.sessionOf(event.conversation);
    if (!session.hasBegun) {
      if (event.kind !== "end") session.held.push(event);
      if (event.kind === "end" || isMessage(event)) this.begin(session, event.kind === "end");
      if (event.kind === "end") this.add(event);
    } else if (event.kind === "end") this.end(session);
    else if (isMessage(event) && session.isRestartedBy(event)) {
      this.end(session);
      this.add(event);
    } else session.add(event);
  }

  /** As `add`, for a caller that is done with the event. An open call then keeps its message without the payload. */
  consume(event: TrafficEvent): void {
    this.add(event);
    // Handlers are judged at the end of their trace, and a conversation's first messages once its files are chosen.
    if (event.kind === "message" && event.conversation.kind !== "spans" && this.latest?.hasBegun)
      (event as { payload: unknown }).payload = null;
  }

  /** Stops waiting for the messages that would choose the files, as when a followed file has gone quiet. */
  settle(only?: Conversation): void {
    for (const session of only ? [this.open.get(only)] : this.open.values())
      if (session?.held.some(isMessage)) this.begin(session, true);
  }

  private end(session: SlicedSession): void {
    this.open.delete(session.conversation);
    this.latest = undefined;
    const outcome = session.finish();
    this.listener.ended?.(outcome);
  }

  private sessionOf(conversation: Conversation): SlicedSession {
    if (this.latest?.conversation !== conversation) {
      this.latest = this.open.get(conversation) ?? new SlicedSession(conversation, this.listener);
      this.open.set(conversation, this.latest);
    }
    return this.latest;
  }

  private begin(session: SlicedSession, isOver: boolean): void {
    if (session.hasBegun) return;
    const messages = session.held.filter(isMessage);
    const telling = messages.find(({ part }) => part === "request") ?? messages[0];
    const aliases = telling && aliasesOf(this.roles, telling);
    const opening = this.fixed
      ? undefined
      : openingOf(this.root, messages, aliases, isOver || messages.length >= OPENING_LENGTH);
    const rules = this.isBeside(session.conversation)
      ? this.ownRules()
      : opening
        ? this.rulesFor(opening)
        : this.fixed;
    if (!rules) return;
    session.begin(rules, aliases);
    for (const event of session.held.splice(0)) this.add(event);
  }

  /** The built-in protocols are not about the plain HTTP that a tap sees beside RPC, nor about text unless named. */
  private isBeside({ kind }: Conversation): boolean {
    return kind === "http" || (kind === "text" && this.root.path === builtInPath("detect"));
  }

  private ownRules(): Rules {
    const rulebooks = openingOf(this.root, [], undefined, true)?.rulebooks ?? [];
    return this.rulesFor({
      rulebooks: rulebooks.filter(({ path }) => onDisk(path) === path),
      chosen: [],
      isMidway: false,
    });
  }

  private rulesFor({ rulebooks, chosen, isMidway }: Opening): Rules {
    const paths = chosen.map(({ path }) => path);
    const key = JSON.stringify([isMidway, paths, rulebooks.length]);
    let rules = this.rules.get(key);
    if (!rules) {
      const slices = rulebooks.toReversed().flatMap((each) => each.slices);
      const router = (isHandler: boolean): Router =>
        new Router(slices.filter(({ declaration }) => (declaration.per === "handler") === isHandler));
      const restarts = rulebooks.flatMap((each) => each.restarts);
      const endings = rulebooks.flatMap((each) => each.endings);
      const hangUpCancels = rulebooks.some((each) => each.hangUpCancels);
      rules = {
        restarts,
        endings,
        hangUpCancels,
        chosen: paths,
        isMidway,
        calls: router(false),
        handlers: router(true),
      };
      this.rules.set(key, rules);
    }
    return rules;
  }
}
