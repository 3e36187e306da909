import {
  allThreads,
  bindingsOf,
  type Configuration,
  compareLocations,
  liveBindings,
  monitorsOf,
  showValue,
} from "../../engine/index.js";
import { pendingMessages, receiptsNewestFirst } from "../../history/index.js";
import { stringifyJson } from "../../support/index.js";

const SHOWN = 200;
const known = new WeakMap<Configuration, string>();

/**
 * What a state holds: processes, variables, types, stores and queues. The digest looks only at the actions,
 * so it would not notice an undo that restored the wrong thing.
 */
export function contentsOf(configuration: Configuration): string {
  const contents = known.get(configuration) ?? describe(configuration);
  known.set(configuration, contents);
  return contents;
}

function describe(configuration: Configuration): string {
  const { active, received, pending, marks } = configuration;
  const parts: unknown[] = [active.map(({ name }) => name), received, pending, marks];
  for (const { location, code, environment } of allThreads(configuration)) {
    const variables = liveBindings(code, environment).map(({ value }) =>
      typeof value === "object" && value.kind === "rec" ? "rec" : showValue(value, SHOWN),
    );
    parts.push(location.name, code.kind, code.span.start, variables);
  }
  for (const session of configuration.sessions)
    for (const site of session.sites) {
      // The arms of a role keep no order among themselves.
      const receipts = [...receiptsNewestFirst(configuration, session, site.role)].sort((a, b) =>
        compareLocations(a.site.location, b.site.location),
      );
      const store = receipts.flatMap(bindingsOf).map(([name, value]) => [name, showValue(value, SHOWN)]);
      const inFlight = [...pendingMessages(configuration, session, site.role)].map(
        ({ transition, depth }) => `${transition.pair.index}.${depth}`,
      );
      const types = monitorsOf(configuration, { sites: [site] }).map(({ type }) => type.id);
      parts.push(types, store, inFlight.sort());
    }
  return stringifyJson(parts);
}
