// What a search cannot try, or does not.
import { type Configuration, initSteps, partnersOf, type Site, type System } from "../../engine/index.js";
import { calleesOf, markedExchanges, marksOf, statesOf } from "../../protocol/index.js";
import { excerpt } from "../../support/index.js";
import type { Held } from "./demand.js";

/** Rival Init steps that are enabled at once, times the processes that each must be weighed against. */
const MAX_SESSION_WORK = 20_000_000;

/** Each state lists them all, so the search would fill the heap before it could ask whether to stop. */
export function opensTooManyWays(configuration: Configuration): boolean {
  const { requests, sites } = configuration.system;
  let work = 0;
  return requests.some((request) => {
    work += Math.max(0, initSteps(configuration, request).length - 1) * sites.length;
    return work > MAX_SESSION_WORK;
  });
}

/** The engine lists only so many ways to serve one request. */
export function hasUnlistedSessions(configuration: Configuration): boolean {
  return configuration.system.requests.some((request) => {
    const listed = initSteps(configuration, request).length;
    return (
      listed > 0 && listed < partnersOf(configuration, request).reduce((ways, { length }) => ways * length, 1)
    );
  });
}

/** Whether a nested protocol opens a session of itself, directly or not. */
export function hasRecursiveCalls({ program }: System): boolean {
  return calleesOf(program.protocols.values()).some((callee) => calleesOf([callee]).includes(callee));
}

/** What an "ok" does not vouch for, each in a sentence. */
export function gapsIn({ sites, program }: System, doubt: Held | null, judgedDepartures: boolean): string[] {
  const namesOf = (chosen: readonly Site[]): string => excerpt(chosen.map(({ name }) => name).join(", "));
  const written = new Set(program.module.processes.map(({ name }) => name));
  const callees = calleesOf(program.protocols.values());
  const isServed = (callee: string, name: string): boolean | undefined =>
    program.services?.some(({ protocol, role }) => protocol.name === callee && role.name === name);
  const senders = new Set(
    [...program.protocols.values(), ...callees].flatMap((protocol) =>
      [...statesOf(protocol)].flatMap(({ exchanges }) =>
        exchanges.flatMap(({ payload, pair }) => (payload.length > 0 ? pair.from : [])),
      ),
    ),
  );
  const sampled = callees.flatMap(({ name, roles }) =>
    roles.flatMap((role) =>
      senders.has(role) && !isServed(name, role.name) ? `${name}'s ${role.name}` : [],
    ),
  );
  const generated = sites.filter(
    ({ name, role, protocol }) => !written.has(name) && (protocol.local || senders.has(role)),
  );
  const live = sites.filter(({ module }) => module !== null);
  const isIrrevocable = live.some(({ protocol }) =>
    markedExchanges(protocol).some((exchange) => marksOf(exchange).undo?.limit === 0),
  );
  return [
    doubt && `longer queues: the bound held back a send from ${doubt.sender.name} to ${doubt.receiver.name}`,
    generated.length > 0 &&
      `other values: the generated roles (${namesOf(generated)}) send only samples and the boundary values of comparisons`,
    live.length > 0 &&
      `other outcomes of effects: the live code (${namesOf(live)}) ran once for each history${isIrrevocable ? ", and its effects beside an [undo 0] exchange once in all" : ""}`,
    sampled.length > 0 &&
      `other values in calls: the generated roles (${excerpt(sampled.join(", "))}) send only samples`,
    [...program.protocols.values()].some(({ rejection }) =>
      rejection?.faults.some(({ condition }) => condition === "no-empty-loop"),
    ) && "the loop with no message in it, for which check rejects the protocol: no role can take it",
    // Two roles both see every message, so neither can be in doubt.
    [...program.protocols.values()].some(
      ({ roles, local }) => !local && roles.length > 2 && roles[0]?.knowledge,
    ) && "whether each role can tell which guard applies: rmp-tui check decides that",
    !judgedDepartures &&
      "long runs that leave the global type: the protocol is rejected, and they were too many to try",
  ].filter((gap) => typeof gap === "string");
}
