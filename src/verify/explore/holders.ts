import {
  addCarriedEndpoints,
  addHeldEndpoints,
  type Configuration,
  peerSite,
  type Site,
  sessionOf,
  threadAt,
  valuesOf,
} from "../../engine/index.js";
import { messagesInFlight } from "./queues.js";

/** Who has an endpoint, and so may be the next to move its monitor. */
export interface Holders {
  /** The processes with a thread that holds it. */
  readonly hosts: Site[];
  /** The receivers of code in flight that holds it. */
  readonly heirs: Site[];
}

export function findHolders(configuration: Configuration): Map<Site, Holders> {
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
    add(addHeldEndpoints(code, environment, new Set()), "hosts", location.site.root);
  }
  for (const message of messagesInFlight(configuration)) {
    const receiver = peerSite(sessionOf(configuration, message), message.transition);
    add(addCarriedEndpoints(valuesOf(message), new Set()), "heirs", receiver);
  }
  return holders;
}
