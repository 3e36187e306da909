import type { ProcessDeclaration } from "../../language/index.js";
import { type Diagnostic, warning } from "../../support/index.js";
import type { Protocol } from "../protocol.js";

/** Finds requests that can never start a session. `players` are the processes that name the protocol. */
export function checkPartners(protocol: Protocol, players: readonly ProcessDeclaration[]): Diagnostic[] {
  const played = new Set(players.map(({ role }) => role.name));
  const requests = players.filter(({ side }) => side === "request");
  // A generated role makes the request if no process does, on the first process's shared name.
  const openers =
    requests.length === 0 && played.size < protocol.roles.length ? players.slice(0, 1) : requests;
  const supply = new Map<string, number>();
  for (const { sharedName, role } of players) {
    const key = `${sharedName.name} ${role.name}`;
    supply.set(key, (supply.get(key) ?? 0) + 1);
  }
  const demand = new Map<string, number>();
  return openers.flatMap(({ sharedName: { name, span } }) => {
    const sessions = (demand.get(name) ?? 0) + 1;
    demand.set(name, sessions);
    const short = [...played].filter((role) => (supply.get(`${name} ${role}`) ?? 0) < sessions);
    if (short.length === 0) return [];
    const message = `a request on ${name} waits for ever: no process is left to accept there as ${short.join(", ")}`;
    return [warning("unanswered-request", message, span)];
  });
}
