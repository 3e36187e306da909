// Nested protocols as their callers see them.
import type { Module, ProcessDeclaration } from "../language/index.js";
import { type Diagnostic, error, warning } from "../support/index.js";
import type { Call, LocalFork, LocalState, Protocol, Role } from "./protocol.js";
import { mayRest, statesFrom, successorsOf } from "./states.js";

type CallFork = LocalFork & { readonly call: Call };

function callsOf({ start }: Role): CallFork[] {
  return [...statesFrom([start])].flatMap(({ fork }) => (fork?.call ? (fork as CallFork) : []));
}

/** All that the protocols call, however indirectly. Throws if one of those has no local types. */
export function calleesOf(callers: Iterable<Protocol>): Protocol[] {
  const callees = new Set<Protocol>();
  const add = ({ roles, hasForks }: Protocol): void => {
    for (const { call } of hasForks ? roles.flatMap(callsOf) : []) callees.add(call.callee);
  };
  for (const caller of callers) add(caller);
  for (const callee of callees) add(callee);
  return [...callees];
}

/** The processes that play a role in each call of a nested protocol: those of one that nobody requests or runs. */
export function servicesOf(
  { processes, globals, importedGlobals }: Module,
  main?: string,
): ProcessDeclaration[] {
  const known = [...globals, ...importedGlobals];
  if (known.every(({ nested }) => nested)) return [];
  const served = new Set(known.flatMap(({ name, nested }) => (nested && name !== main ? name : [])));
  for (const { side, protocol } of processes) if (side === "request") served.delete(protocol.name);
  return processes.filter(({ protocol }) => served.has(protocol.name));
}

export function faultsOfServices(
  services: readonly ProcessDeclaration[],
  callees: readonly Protocol[],
): Diagnostic[] {
  return services.flatMap((service) => {
    const { name, protocol, role, body, span } = service;
    if (!callees.some((callee) => callee.name === protocol.name)) {
      const message = `${name} would never run: no protocol that runs here calls ${protocol.name}`;
      return error(
        "never-called",
        message,
        protocol.span,
        `to run it by itself, use --protocol ${protocol.name}`,
      );
    }
    if (body.kind === "module")
      return error("not-supported", "live code in a role of a called protocol is not supported", body.span);
    const first = services.find(
      (other) => other.protocol.name === protocol.name && other.role.name === role.name,
    );
    if (first === service) return [];
    return error(
      "duplicate-role",
      `${first?.name} already plays ${role.name} in each call of ${protocol.name}`,
      span,
    );
  });
}

/** An error for each call that may never return while a role outside it has yet to hear from a player, or to tell one. */
export function faultsOfEndlessCalls(caller: Protocol): Diagnostic[] {
  if (!caller.hasForks) return [];
  const endless = endlessRoles(calleesOf([caller]));
  const stays = caller.roles.flatMap((role) =>
    callsOf(role).flatMap((fork) => (mayStay(fork.call, endless) ? { role, fork } : [])),
  );
  const stayers = new Set(stays.map(({ role }) => role));
  const faults = new Map<number, Diagnostic>();
  for (const { role, fork } of stays) {
    const later = [...statesFrom([fork.next])].flatMap(({ transitions }) => transitions);
    const stranded = later.find(({ peer }) => !stayers.has(peer));
    const [first] = later;
    const cause = `${role.name} may never return from ${fork.call.callee.name}`;
    if (stranded) {
      const related = [{ message: `this needs ${role.name}`, span: stranded.span }];
      const message = `${cause}, and ${stranded.peer.name} goes on without it`;
      faults.set(fork.span.start, {
        ...error("endless-call", message, fork.span, "give the callee a way to end"),
        related,
      });
    } else if (first && faults.size === 0)
      faults.set(
        fork.span.start,
        warning("endless-call", `${cause}, and then what follows never runs`, fork.span),
      );
  }
  return [...faults.values()];
}

function mayStay({ callee, plays }: Call, endless: ReadonlySet<Role>): boolean {
  return plays !== null && endless.has(callee.roles[plays] as Role);
}

/** The roles that can come to a state from which they never end. */
function endlessRoles(protocols: readonly Protocol[]): Set<Role> {
  const states = new Map(
    protocols.flatMap(({ roles }) => roles).map((role) => [role, [...statesFrom([role.start])]]),
  );
  const entered = ({ fork }: LocalState): LocalState[] => {
    const role = fork?.call?.callee.roles[fork.call.plays ?? -1];
    return role ? [role.start] : [];
  };
  const ending = new Set<LocalState>();
  const canEnd = (state: LocalState): boolean =>
    mayRest(state) ||
    (state.fork
      ? [...successorsOf(state), ...entered(state)].every((next) => ending.has(next))
      : successorsOf(state).some((next) => ending.has(next)));
  saturate(ending, [...states.values()].flat().reverse(), canEnd);
  const endless = new Set<Role>();
  const isStuck = (state: LocalState): boolean =>
    !ending.has(state) || (state.fork?.call ? mayStay(state.fork.call, endless) : false);
  saturate(endless, [...states.keys()], (role) => states.get(role)?.some(isStuck) ?? false);
  return endless;
}

/** Adds candidates for as long as any belongs. */
function saturate<Item>(
  found: Set<Item>,
  candidates: readonly Item[],
  belongs: (item: Item) => boolean,
): void {
  for (let size = -1; size < found.size; ) {
    size = found.size;
    for (const item of candidates) if (!found.has(item) && belongs(item)) found.add(item);
  }
}
