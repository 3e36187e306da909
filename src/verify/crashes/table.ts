// The recovery table, for `check --recovery`.
import { type Protocol, showExchange } from "../../protocol/index.js";
import { type Damage, recoveryTable } from "../../reversal/index.js";
import { placeOf, table } from "../../support/index.js";
import type { FileCheck } from "../check/file.js";

export interface RecoveryJson {
  readonly protocol: string;
  readonly roles: readonly string[];
  readonly places: readonly {
    /** The exchanges that may lead here, and those that may come next. */
    readonly after: readonly string[];
    readonly before: readonly string[];
    readonly at: string | null;
    /** By the role that crashes. The `ahead` fields add what running ahead of the place may bring. */
    readonly crashes: Record<
      string,
      Record<"redo" | "blockedBy" | "redoAhead" | "blockedAhead", readonly string[]>
    >;
  }[];
}

/** A table for each protocol that projects and has a global type. */
export function recoveryTables({ protocols }: FileCheck): RecoveryJson[] {
  return protocols.flatMap(({ protocol }) => (protocol && !protocol.local ? recoveryJson(protocol) : []));
}

function recoveryJson(protocol: Protocol): RecoveryJson {
  const rows = recoveryTable(protocol);
  const entrances = new Map(rows.map(({ place }): [typeof place, string[]] => [place, []]));
  for (const { place } of rows)
    for (const exchange of place.exchanges) entrances.get(exchange.next)?.push(showExchange(exchange));
  const roles = (damage: Damage, less?: Damage): string[] =>
    protocol.roles.filter((role) => damage.roles.has(role) && !less?.roles.has(role)).map(({ name }) => name);
  const blockers = (damage: Damage, less?: Damage): string[] =>
    [...damage.blockers].filter((one) => !less?.blockers.has(one)).map(showExchange);
  const places = rows.map(({ place, entries }) => ({
    after: entrances.get(place) ?? [],
    before: place.exchanges.map(showExchange),
    at: place.exchanges[0] ? placeOf(place.exchanges[0].span) : null,
    crashes: Object.fromEntries(
      entries.map(({ crashed, inOrder, ahead }) => [
        crashed.name,
        {
          redo: roles(inOrder),
          blockedBy: blockers(inOrder),
          redoAhead: roles(ahead, inOrder),
          blockedAhead: blockers(ahead, inOrder),
        },
      ]),
    ),
  }));
  return { protocol: protocol.name, roles: protocol.roles.map(({ name }) => name), places };
}

export function formatRecovery({ protocol, roles, places }: RecoveryJson): string[] {
  const blockers = [
    ...new Set(
      places.flatMap(({ crashes }) =>
        Object.values(crashes).flatMap((one) => [...one.blockedBy, ...one.blockedAhead]),
      ),
    ),
  ];
  const signs = (names: readonly string[], blocked: readonly string[]): string =>
    [...names, ...new Set(blocked.map((exchange) => `!${blockers.indexOf(exchange) + 1}`))].join(" ");
  const rows = places.map(({ after, crashes }, index) => [
    [...(index === 0 ? ["the start"] : []), ...after.slice(0, 1)].join(", or ") +
      (after.length > 1 ? ", …" : ""),
    ...roles
      .flatMap((role) => crashes[role] ?? [])
      .map(({ redo, blockedBy, redoAhead, blockedAhead }) => {
        const ahead = signs(redoAhead, blockedAhead);
        return `${signs(redo, blockedBy)}${ahead && ` (${ahead})`}`;
      }),
  ]);
  return [
    `Recovery in ${protocol}: who may have to redo work. In brackets: only if roles have run ahead.`,
    ...table([["after", ...roles.map((role) => `${role} crashes`)], ...rows]),
    ...blockers.map(
      (exchange, index) =>
        `!${index + 1} recovery is blocked: it would undo ${exchange}, which is marked [undo 0]`,
    ),
  ];
}
