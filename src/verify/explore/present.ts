import {
  type Channel,
  type Configuration,
  findThread,
  forkedSites,
  isWaiting,
  joinedSites,
  type Monitor,
  monitorOf,
  runningMonitors,
  type Session,
  type Site,
  type System,
  type Thread,
  threadAt,
  valueNamed,
} from "../../engine/index.js";
import { type Knowledge, keyOfKnowledge } from "../../protocol/index.js";
import type { LiveRoles } from "./live-roles.js";
import { liveSessions, messagesInFlight } from "./queues.js";
import type { Key } from "./store/graph.js";
import { Mirror } from "./store/mirror.js";
import { idOf, type Shape, Shapes } from "./store/shapes.js";

export interface Keyed {
  readonly configuration: Configuration;
  readonly key: Key;
}

/** Whether each process stays one thread with one monitor, which nobody else moves. */
export function isFixed({ sharesEndpoints, hasForks }: System): boolean {
  return !sharesEndpoints && !hasForks;
}

/**
 * Names a configuration by what decides its future: code, live variables, monitor states and messages in flight.
 * History, the names of spawned threads and the spelling of `new` names are left out, so loops close.
 * Keys are exact: there are no collisions to hide a state.
 */
export class Presents {
  readonly shapes = new Shapes();
  private readonly processes: Mirror<Thread>;
  private readonly queues: Mirror<Channel>;
  /** The one whose key is being made. */
  private configuration: Configuration | undefined;
  /** By slot, the thread last seen there. A step changes few of them. */
  private readonly recent: { readonly thread: Thread; readonly shape: Shape }[] = [];

  constructor(
    private readonly system: System,
    private readonly live: LiveRoles,
  ) {
    const { tuples } = this.shapes;
    const channels = system.requests.reduce((sum, { protocol }) => sum + protocol.pairs.length, 0);
    this.processes = new Mirror(tuples, system.sites.length, (thread) => this.processId(thread));
    this.queues = new Mirror(tuples, channels, (channel) => this.queueId(channel));
  }

  /**
   * In a fixed system the key mirrors the configuration's tries, node for node. From a neighbour's key it then costs
   * only the paths that differ, in time and in memory, however many roles there are.
   */
  keyOf(configuration: Configuration, neighbour?: Keyed): Key {
    if (!isFixed(this.system)) return this.wholeKey(configuration);
    this.configuration = configuration;
    const before = neighbour?.configuration;
    return [
      this.processes.idOf(configuration.threads, before?.threads, neighbour?.key[0] ?? 0),
      this.queues.idOf(configuration.channels, before?.channels, neighbour?.key[1] ?? 0),
      0,
      this.shapes.hasFresh ? this.wholeKey(configuration)[3] : 0,
    ];
  }

  /** A thread with its monitor, which in a fixed system changes only when the thread does. */
  private processId(thread: Thread): number {
    const { shapes } = this;
    const { type, session, knowledge } = monitorOf(this.configuration as Configuration, thread.location.site);
    const code = thread.code.kind === "inaction" ? 0 : idOf(this.thread(thread));
    return shapes.tuples.idOf(
      code,
      shapes.natural(type.id),
      shapes.natural(session.request.index),
      this.known(knowledge),
    );
  }

  private known(knowledge: Knowledge | undefined): number {
    return knowledge ? this.shapes.atom(keyOfKnowledge(knowledge)) : 0;
  }

  private queueId({ newest, received }: Channel): number {
    let id = 0;
    for (let message = newest; message && message.depth > received; message = message.previous)
      id = this.shapes.tuples.idOf(id, idOf(this.shapes.message(message)), 0, 0);
    return id;
  }

  private thread({ location, code, environment, last }: Thread): Shape {
    if (location.site.module === null) return this.shapes.closure(code, environment);
    return this.shapes.tuples.idOf(this.shapes.atom("live"), this.live.historyOf({ location, last }), 0, 0);
  }

  /** Threads count as a multiset, and a called session by its rank among those that are not over. */
  private wholeKey(configuration: Configuration): Key {
    const { shapes } = this;
    const sessions = liveSessions(configuration);
    const called = sessions.filter(({ invitations }) => invitations);
    const nameOf = (site: Site): number => {
      if (site.outer) return shapes.tuples.idOf(nameOf(site.outer), site.outer.arms.indexOf(site), 0, 1);
      if (site.location.generation === 0) return shapes.natural(site.index);
      const rank = called.findIndex(({ sites }) => sites.includes(site));
      return shapes.tuples.idOf(shapes.atom(site.role), rank, 0, 2);
    };
    const threads = configuration.active
      .map((location) => this.placed(configuration, threadAt(configuration, location), nameOf(location.site)))
      .sort((a, b) => idOf(a) - idOf(b));
    const monitors = sessions.flatMap((session) => this.monitorsIn(configuration, session, nameOf));
    const messages = messagesInFlight(configuration).map((message) => {
      const invitesTo = called.findIndex(({ invitations }) => invitations?.includes(message));
      const parts = [nameOf(message.site.root), shapes.natural(invitesTo + 1), shapes.message(message)];
      return shapes.compose(shapes.atom(message.transition.pair), parts);
    });
    const named = [...threads, ...messages].filter((shape) => typeof shape !== "number");
    return [
      shapes.tree(threads.map(idOf)),
      shapes.tree(monitors),
      shapes.tree(messages.map(idOf)),
      named.length > 0 ? idOf(shapes.compose(shapes.atom("names"), named)) : 0,
    ];
  }

  /** A thread at a join will also see what its arms have bound. */
  private placed(configuration: Configuration, thread: Thread, site: number): Shape {
    const { location, code } = thread;
    let recent = this.recent[location.slot];
    if (recent?.thread !== thread) recent = { thread, shape: this.thread(thread) };
    this.recent[location.slot] = recent;
    const gathered = (code.kind === "join" ? code.gathered : []).flatMap(({ arm, name }) => {
      const own = location.site.arms[arm];
      const armThread = own && findThread(configuration, own.location);
      return armThread ? this.shapes.value(valueNamed(armThread, name)) : [];
    });
    return this.shapes.compose(this.shapes.atom("thread"), [site, recent.shape, ...gathered]);
  }

  private monitorsIn(
    configuration: Configuration,
    session: Session,
    nameOf: (site: Site) => number,
  ): number[] {
    const { shapes } = this;
    return session.sites
      .flatMap((site) => (isWaiting(configuration, site) ? [] : runningMonitors(configuration, site)))
      .map((monitor) => {
        const linked = calledBy(configuration, monitor).map(nameOf);
        const parts = [
          nameOf(monitor.site),
          nameOf(session.request),
          this.known(monitor.knowledge),
          ...linked,
        ];
        return idOf(shapes.compose(shapes.atom(monitor.type), parts));
      });
  }
}

/** The sites of a called session that the monitor's next step is about to enter, or to leave. */
function calledBy(configuration: Configuration, monitor: Monitor): readonly Site[] {
  const { kind, fork } = monitor.type;
  if (!fork?.call) return [];
  if (kind === "join") return joinedSites(configuration, monitor);
  const thread = findThread(configuration, monitor.site.root.location);
  return thread && fork.call.invitations === null ? forkedSites(configuration, thread, monitor) : [];
}
