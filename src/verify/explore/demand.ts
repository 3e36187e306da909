// Partial-order reduction by stubborn sets: to learn what becomes of one role, take only the steps it depends on.
import {
  addCarriedEndpoints,
  addHeldEndpoints,
  type Configuration,
  channelOf,
  forwardSteps,
  initSteps,
  intentOf,
  isWaiting,
  monitorOf,
  oldestPending,
  peerSite,
  type Site,
  type Step,
  sessionOf,
  type Thread,
  threadAt,
  threadSteps,
  valuesOf,
} from "../../engine/index.js";
import { messagesInFlight, queueId, queueLength } from "./queues.js";

export interface Demand {
  /** No run can get what was asked for without one of these, and no step outside them can affect them. */
  readonly steps: readonly Step[];
  /** The full queues that hold back a send which would be among the steps. */
  readonly full: readonly number[];
}

/** Who has an endpoint, and so may be the next to move its monitor. */
interface Holders {
  /** The processes with a thread that holds it. */
  readonly hosts: Site[];
  /** The receivers of code in flight that holds it. */
  readonly heirs: Site[];
}

/** One configuration, with queues of at most `bound` messages. */
export class Situation {
  private holders: Map<Site, Holders> | undefined;
  private hosted: Map<Site, Thread[]> | undefined;
  private inits: Step[] | undefined;

  constructor(
    readonly configuration: Configuration,
    private readonly bound: number,
  ) {}

  allSteps(): Step[] {
    return forwardSteps(this.configuration, "decoupled").filter((step) => this.fullQueue(step) === null);
  }

  /** What the threads of `hosts` need in order to act, and the `monitors` in order to move. */
  demand(hosts: readonly Site[], monitors: readonly Site[]): Demand {
    const { configuration } = this;
    const steps = new Set<Step>();
    const full: number[] = [];
    const acting = new Set<Site>();
    const moving = new Set<Site>();
    const hostsToDo = [...hosts];
    const monitorsToDo = [...monitors];
    for (;;) {
      const monitor = monitorsToDo.pop();
      if (monitor) {
        if (moving.has(monitor)) continue;
        moving.add(monitor);
        const holders = this.holdersOf(monitor);
        hostsToDo.push(...holders.hosts);
        monitorsToDo.push(...holders.heirs);
        continue;
      }
      const host = hostsToDo.pop();
      if (!host) return { steps: [...steps], full };
      if (acting.has(host)) continue;
      acting.add(host);
      if (isWaiting(configuration, host))
        for (const step of this.initsOf(host)) {
          steps.add(step);
          hostsToDo.push(step.actor.site, ...(step.accepts ?? []));
        }
      for (const thread of this.threadsOf(host)) {
        const intent = intentOf(thread);
        if (intent.kind === "send" || intent.kind === "receive") {
          monitorsToDo.push(intent.site);
          const sender = intent.kind === "receive" ? this.awaitedSender(intent.site) : null;
          if (sender) monitorsToDo.push(sender);
        }
        for (const step of threadSteps(configuration, thread, "decoupled")) {
          const queue = this.fullQueue(step);
          if (queue === null) steps.add(step);
          else {
            full.push(queue.id);
            monitorsToDo.push(queue.receiver);
          }
        }
      }
    }
  }

  /** A receipt that nothing can compete with. Taking those first keeps queues short, and cannot go on for ever. */
  loneReceipt(): Step | null {
    for (const { site, transition } of messagesInFlight(this.configuration)) {
      const receiver = peerSite(monitorOf(this.configuration, site).session, transition);
      const { hosts, heirs } = this.holdersOf(receiver);
      const [thread, rival] =
        hosts.length === 1 && heirs.length === 0 ? this.threadsOf(hosts[0] as Site) : [];
      if (!thread || rival) continue;
      const intent = intentOf(thread);
      if (intent.kind !== "receive" || intent.site !== receiver) continue;
      const [step] = threadSteps(this.configuration, thread, "decoupled");
      if (step) return step;
    }
    return null;
  }

  /** The unfinished threads that descend from a process. */
  threadsOf(host: Site): readonly Thread[] {
    const { configuration } = this;
    if (isWaiting(configuration, host)) return [];
    if (!configuration.system.sharesEndpoints) {
      const thread = threadAt(configuration, host.location);
      return thread.code.kind === "inaction" ? [] : [thread];
    }
    if (!this.hosted) {
      this.hosted = new Map();
      for (const location of configuration.active) {
        const threads = this.hosted.get(location.site) ?? [];
        threads.push(threadAt(configuration, location));
        this.hosted.set(location.site, threads);
      }
    }
    return this.hosted.get(host) ?? [];
  }

  private fullQueue({ actor, transition }: Step): { id: number; receiver: Site } | null {
    const { configuration } = this;
    if (!transition || configuration.pending < this.bound) return null;
    const intent = intentOf(threadAt(configuration, actor));
    if (intent.kind !== "send" || queueLength(configuration, intent.site, transition.pair) < this.bound)
      return null;
    const { session } = monitorOf(configuration, intent.site);
    return { id: queueId(intent.site, transition.pair), receiver: peerSite(session, transition) };
  }

  private awaitedSender(receiver: Site): Site | null {
    const { type, session } = monitorOf(this.configuration, receiver);
    const transition = type.kind === "receive" ? type.transitions[0] : undefined;
    if (!transition || oldestPending(channelOf(this.configuration, session, transition.pair))) return null;
    return peerSite(session, transition);
  }

  private initsOf(site: Site): Step[] {
    const { configuration } = this;
    this.inits ??= configuration.system.requests.flatMap((request) => initSteps(configuration, request));
    return this.inits.filter(({ actor, accepts }) => actor.site === site || accepts?.includes(site));
  }

  private holdersOf(site: Site): Holders {
    const { configuration } = this;
    if (!configuration.system.sharesEndpoints || isWaiting(configuration, site))
      return { hosts: [site], heirs: [] };
    this.holders ??= findHolders(configuration);
    return this.holders.get(site) ?? { hosts: [], heirs: [] };
  }
}

function findHolders(configuration: Configuration): Map<Site, Holders> {
  const holders = new Map<Site, Holders>();
  const add = (endpoints: Set<Site>, way: keyof Holders, holder: Site): void => {
    for (const endpoint of endpoints) {
      const known = holders.get(endpoint) ?? { hosts: [], heirs: [] };
      if (!known[way].includes(holder)) known[way].push(holder);
      holders.set(endpoint, known);
    }
  };
  for (const location of configuration.active) {
    const { code, environment } = threadAt(configuration, location);
    add(addHeldEndpoints(code, environment, new Set()), "hosts", location.site);
  }
  for (const message of messagesInFlight(configuration)) {
    const receiver = peerSite(sessionOf(configuration, message), message.transition);
    add(addCarriedEndpoints(valuesOf(message), new Set()), "heirs", receiver);
  }
  return holders;
}
