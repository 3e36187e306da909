import type { ProcessDeclaration } from "../../language/index.js";
import { type Diagnostic, error, warning } from "../../support/index.js";
import type { Program } from "../program.js";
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

/** An error if no session at all can start, for then nothing in the program ever runs. */
export function checkStart({ module: { processes }, protocols }: Program): Diagnostic | null {
  const obstacles = [...protocols.values()].map((protocol) =>
    obstacleToStart(
      protocol,
      processes.filter((process) => process.protocol.name === protocol.name),
    ),
  );
  return obstacles.includes(null) ? null : (obstacles[0] ?? null);
}

function obstacleToStart(protocol: Protocol, players: readonly ProcessDeclaration[]): Diagnostic | null {
  const [first] = players;
  if (!first) return null;
  const played = new Set(players.map(({ role }) => role.name));
  const accepts = new Set(
    players
      .filter(({ side }) => side === "accept")
      .map(({ sharedName, role }) => `${sharedName.name} ${role.name}`),
  );
  const missing = ({ side, sharedName, role }: ProcessDeclaration): string[] =>
    [...played].filter(
      (name) => !(side === "request" && name === role.name) && !accepts.has(`${sharedName.name} ${name}`),
    );
  const requests = players.filter(({ side }) => side === "request");
  if (requests.length === 0 && played.size === protocol.roles.length) {
    const message = `no session can start: every process of ${protocol.name} accepts, and none requests`;
    return error("no-session", message, first.span, 'change one "accept" to "request"');
  }
  const openers = requests.length > 0 ? requests : [first];
  if (openers.some((opener) => missing(opener).length === 0)) return null;
  const opener = openers[0] ?? first;
  const { name, span } = opener.sharedName;
  return error(
    "no-session",
    `no session can start: no process accepts on ${name} as ${missing(opener).join(", ")}`,
    span,
  );
}
