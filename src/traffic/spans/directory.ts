import { addressOf, pathOf, routeOf } from "./naming.js";
import type { TraceSpan } from "./span.js";

/** Paths with ids that were not folded could fill the memory. */
const MOST_ENTRIES = 50_000;
const STUDIED_PAIRS = 2000;
const SAMPLING = 31;

/** What linked pairs of spans have taught, which names the missing half of a pair in other traces. */
export class Directory {
  readonly services = new Set<string>();
  /** Null where the pairs disagree, as they do behind a load balancer's address. */
  private readonly known = new Map<string, string | null>();
  private readonly seen = new Map<string, Map<string, Map<string, number>>>();

  learn(client: TraceSpan, server: TraceSpan): void {
    if (this.isFamiliar(client, server)) return;
    const address = addressOf(client);
    const route = routeOf(server);
    const path = pathOf(client);
    if (address) this.note(`at ${address}`, server.service);
    if (address && path) this.note(`at ${address} ${path}`, server.service);
    if (route && path) this.note(`route ${server.service} ${path}`, route);
    this.note(callerKey(server), client.service);
  }

  /** The service that a client span called. */
  serviceAt(client: TraceSpan): string | undefined {
    const address = addressOf(client);
    if (address === undefined) return undefined;
    const service = this.known.get(`at ${address}`);
    if (service !== undefined)
      return service ?? this.known.get(`at ${address} ${pathOf(client)}`) ?? undefined;
    const host = address.replace(/:\d+$/, "");
    return this.services.has(host) ? host : undefined;
  }

  routeAt(service: string, path: string): string | undefined {
    return this.known.get(`route ${service} ${path}`) ?? undefined;
  }

  /** Who asks this of the server elsewhere: null if several do, undefined if no service does. */
  callerOf(server: TraceSpan): string | null | undefined {
    return this.known.get(callerKey(server));
  }

  /** Most pairs teach nothing new, so of each kind only the first are studied, and then a sample. */
  private isFamiliar(client: TraceSpan, server: TraceSpan): boolean {
    const byCaller = this.seen.get(server.service) ?? new Map<string, Map<string, number>>();
    const byName = byCaller.get(client.service) ?? new Map<string, number>();
    const times = byName.get(server.name) ?? 0;
    if (times === 0) this.seen.set(server.service, byCaller.set(client.service, byName));
    if (times > 0 || byName.size < MOST_ENTRIES) byName.set(server.name, times + 1);
    return times > STUDIED_PAIRS && times % SAMPLING !== 0;
  }

  private note(key: string, value: string): void {
    const before = this.known.get(key);
    if (before === undefined ? this.known.size < MOST_ENTRIES : before !== value && before !== null)
      this.known.set(key, before === undefined ? value : null);
  }
}

function callerKey(server: TraceSpan): string {
  return `caller ${server.service} ${routeOf(server) ?? pathOf(server) ?? server.name}`;
}
