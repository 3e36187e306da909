// Partial-order reduction by stubborn sets: to learn what becomes of one role, take only the steps it depends on.
import {
  type Configuration,
  channelSlot,
  forwardSteps,
  initSteps,
  intentOf,
  isWaiting,
  monitorOf,
  peerSite,
  runningMonitors,
  type Site,
  type Step,
  type Thread,
  threadAt,
  threadSteps,
} from "../../engine/index.js";
import type { Transition } from "../../protocol/index.js";
import { actorBefore, actorsOf } from "./arms-apart.js";
import { findHolders, type Holders } from "./holders.js";
import { isFixed } from "./present.js";
import { isInCall, NOBODY, queueLength, sendersFor } from "./queues.js";

/** A send that the bound holds back. */
export interface Held {
  /** The slot of its channel. */
  readonly queue: number;
  readonly sender: Site;
  readonly receiver: Site;
}

export interface Demand {
  /** No run can get what was asked for without one of these, and no step outside them can affect them. */
  readonly steps: readonly Step[];
  /** The sends that would be among the steps, were their queues not full. */
  readonly full: readonly Held[];
}

const INEVITABLE: ReadonlySet<Step["rule"]> = new Set(["Fork", "Join", "In", "Bra"]);
const NONE_HELD: readonly Held[] = [];

/** One configuration, with queues of at most `bound` messages. */
export class Situation {
  private holders: Map<Site, Holders> | undefined;
  private hosted: Map<Site, Thread[]> | undefined;
  /** A call ties monitors of several processes together, so goals are not served in turn while one is under way. */
  readonly isInCall: boolean;

  constructor(
    readonly configuration: Configuration,
    private readonly bound: number,
    /** Whether a process does not count as one with its arms. No endpoint may be shared then. */
    private readonly armsApart: boolean,
  ) {
    this.isInCall = configuration.system.hasForks && isInCall(configuration);
  }

  everything(): Demand {
    const steps = forwardSteps(this.configuration, "decoupled");
    const held = steps.map((step) => this.heldBack(step));
    return { steps: steps.filter((_, at) => !held[at]), full: held.filter((send) => send !== null) };
  }

  /** What a monitor needs in order to move. Mostly that is one role's steps, at the end of a chain of waiting ones. */
  demandOfMonitor(site: Site): Demand {
    const { configuration } = this;
    const { system, pending } = configuration;
    if (!isFixed(system)) return this.demandOfThreads(site, [site]);
    let host = site;
    for (let links = system.sites.length; links > 0 && !isWaiting(configuration, host); links--) {
      const thread = threadAt(configuration, host.location);
      const senders =
        intentOf(thread).kind === "receive"
          ? sendersFor(configuration, monitorOf(configuration, host))
          : NOBODY;
      const steps = threadSteps(configuration, thread, "decoupled");
      if (senders.length === 0 && (pending < this.bound || !steps.some((step) => this.heldBack(step))))
        return { steps, full: NONE_HELD };
      if (senders.length !== 1 || steps.length > 0) break;
      host = senders[0] as Site;
    }
    return this.demand([], [site]);
  }

  /** What a process needs in order to act, or those `monitors` to move. With its arms apart, the first that can get further. */
  demandOfThreads(site: Site, monitors: Site[] = []): Demand {
    const { configuration } = this;
    if (!this.armsApart || this.isInCall || isWaiting(configuration, site))
      return this.demand(monitors.length > 0 ? [] : [site], monitors);
    const full: Held[] = [];
    for (const actor of actorsOf(configuration, site)) {
      const demand = this.demandOfActors([actor], true);
      if (demand.steps.length > 0) return demand;
      full.push(...demand.full);
    }
    return { steps: [], full };
  }

  /** As `demand`, for the single threads of processes and of arms. */
  private demandOfActors(first: readonly Site[], followsFullQueues: boolean): Demand {
    const { configuration } = this;
    const steps: Step[] = [];
    const full: Held[] = [];
    const actors = new Set(first);
    for (const site of actors) {
      const thread = threadAt(configuration, site.location);
      for (const monitor of intentOf(thread).kind === "receive" ? runningMonitors(configuration, site) : []) {
        const senders = sendersFor(configuration, monitor);
        for (const transition of monitor.type.transitions) {
          const sender = peerSite(monitor.session, transition);
          if (senders.includes(sender)) actors.add(actorBefore(configuration, sender, transition.pair));
        }
      }
      for (const step of threadSteps(configuration, thread, "decoupled")) {
        const held = this.heldBack(step);
        if (held) full.push(held);
        else steps.push(step);
        if (held && followsFullQueues)
          actors.add(actorBefore(configuration, held.receiver, (step.transition as Transition).pair));
      }
    }
    return { steps, full };
  }

  /** What the threads of `hosts` need in order to act, and the `monitors` in order to move. */
  demand(hosts: Site[], monitors: Site[], followsFullQueues = true): Demand {
    if (this.isInCall) return this.everything();
    const { configuration } = this;
    const steps: Step[] = [];
    const full: Held[] = [];
    const acting = new Set<Site>();
    let requests: Set<Site> | undefined;
    for (;;) {
      while (monitors.length > 0) this.addHolders(monitors.pop() as Site, hosts);
      const host = hosts.pop();
      if (!host) return { steps, full };
      if (acting.has(host)) continue;
      acting.add(host);
      if (isWaiting(configuration, host)) {
        requests ??= new Set();
        this.addInits(host, requests, steps, hosts);
      }
      for (const thread of this.threadsOf(host)) {
        const intent = intentOf(thread);
        if (intent.kind === "send" || intent.kind === "receive") monitors.push(intent.site.root);
        if (intent.kind === "receive")
          for (const monitor of runningMonitors(configuration, intent.site))
            monitors.push(...sendersFor(configuration, monitor));
        for (const step of threadSteps(configuration, thread, "decoupled")) {
          const held = this.heldBack(step);
          if (held) full.push(held);
          else steps.push(step);
          if (held && followsFullQueues) monitors.push(held.receiver);
        }
      }
    }
  }

  /**
   * A send that the steps cannot be said to stand for, or null if they would do with queues of any size. They do if
   * neither those who take them nor anyone that these wait for is held back. A role that waits on a full queue then
   * only goes later, and the search goes on to see that it does go.
   */
  doubtIn({ steps, full }: Demand): Held | null {
    const [first] = full;
    if (!first) return null;
    const { system } = this.configuration;
    if (system.sharesEndpoints || this.isInCall || steps.some(({ accepts }) => accepts)) return first;
    const actors = steps.map(({ actor }) => (this.armsApart ? actor.site : actor.site.root));
    const own = this.armsApart ? this.demandOfActors(actors, false) : this.demand(actors, [], false);
    return own.full[0] ?? null;
  }

  /** A receipt that nothing can compete with. Taking those first keeps queues short, and cannot go on for ever. */
  loneReceipt(receiver: Site): Step | null {
    const { configuration } = this;
    const monitor = monitorOf(configuration, receiver);
    if (monitor.type.kind !== "receive" || this.isInCall) return null;
    if (sendersFor(configuration, monitor).length > 0) return null;
    const thread = isFixed(configuration.system)
      ? threadAt(configuration, receiver.location)
      : this.soleHolder(receiver);
    const intent = thread && intentOf(thread);
    if (!thread || intent?.kind !== "receive" || intent.site !== receiver) return null;
    const steps = threadSteps(configuration, thread, "decoupled");
    return steps.length === 1 ? (steps[0] as Step) : null;
  }

  /** In a call: a step into or out of one, or a receipt, that nothing can compete with. Those too cannot go on for ever. */
  inevitableStep(): Step | null {
    const { configuration } = this;
    if (configuration.system.sharesEndpoints) return null;
    for (const location of configuration.active) {
      const monitor = monitorOf(configuration, location.site);
      const { kind, fork } = monitor.type;
      if (!fork?.call && (kind !== "receive" || sendersFor(configuration, monitor).length > 0)) continue;
      const [step, rival] = threadSteps(configuration, threadAt(configuration, location), "decoupled");
      if (step && !rival && INEVITABLE.has(step.rule)) return step;
    }
    return null;
  }

  /** The unfinished threads that descend from a process. */
  threadsOf(host: Site): readonly Thread[] {
    const { configuration } = this;
    if (isWaiting(configuration, host)) return [];
    if (isFixed(configuration.system)) {
      const thread = threadAt(configuration, host.location);
      return thread.code.kind === "inaction" ? [] : [thread];
    }
    if (!this.hosted) {
      this.hosted = new Map();
      for (const location of configuration.active) {
        const threads = this.hosted.get(location.site.root) ?? [];
        threads.push(threadAt(configuration, location));
        this.hosted.set(location.site.root, threads);
      }
    }
    return this.hosted.get(host) ?? [];
  }

  private soleHolder(site: Site): Thread | undefined {
    const hosts: Site[] = [];
    this.addHolders(site, hosts);
    const threads = hosts.flatMap((host) => this.threadsOf(host));
    return hosts.length === 1 && threads.length === 1 ? threads[0] : undefined;
  }

  private heldBack({ rule, actor, transition }: Step): Held | null {
    const { configuration, bound } = this;
    if (!transition || (rule !== "Out" && rule !== "Sel") || configuration.pending < bound) return null;
    const intent = intentOf(threadAt(configuration, actor));
    if (intent.kind !== "send" || queueLength(configuration, intent.site, transition.pair) < bound)
      return null;
    const { session } = monitorOf(configuration, intent.site);
    const queue = channelSlot(session, transition.pair);
    return { queue, sender: intent.site.root, receiver: peerSite(session, transition) };
  }

  /** Every way to open a session that the host could join, with those who would join it too. */
  private addInits(host: Site, done: Set<Site>, steps: Step[], hosts: Site[]): void {
    const { configuration } = this;
    const own = host.side === "request" ? host : host.serves;
    for (const request of own ? [own] : configuration.system.requests) {
      if (done.has(request) || request.sharedName !== host.sharedName || request.protocol !== host.protocol)
        continue;
      done.add(request);
      for (const step of initSteps(configuration, request)) {
        steps.push(step);
        hosts.push(request, ...(step.accepts ?? []));
      }
    }
  }

  /** Adds the processes that may be the next to move a monitor, or to get the code that can. */
  private addHolders(site: Site, hosts: Site[]): void {
    const { configuration } = this;
    if (!configuration.system.sharesEndpoints || isWaiting(configuration, site)) {
      hosts.push(site);
      return;
    }
    this.holders ??= findHolders(configuration);
    const found = new Set<Site>();
    const monitors = new Set([site]);
    for (const monitor of monitors) {
      if (monitorOf(configuration, monitor).type.fork) found.add(monitor);
      for (const host of this.holders.get(monitor)?.hosts ?? []) found.add(host);
      for (const heir of this.holders.get(monitor)?.heirs ?? []) monitors.add(heir);
    }
    hosts.push(...found);
  }
}
