import { error, type Recursion, recurse, unreachable } from "../../support/index.js";
import type { GlobalDeclaration, GlobalType, LocalType, ProcessDeclaration } from "../terms.js";
import { type Findings, named } from "./scope.js";

/** The role of a process whose local type is not followed by `@ Role`, until it is worked out. */
export const UNNAMED = "";

/**
 * Gives a protocol and a role to each process that has a local type in place of `G @ Role`. Those on one shared
 * name make a protocol of their own, unless another process there names a global type.
 */
export function gatherLocalTypes(
  processes: readonly ProcessDeclaration[],
  isTaken: (name: string) => boolean,
  findings: Findings,
): { processes: ProcessDeclaration[]; sets: GlobalDeclaration[] } {
  const groups = new Map<string, ProcessDeclaration[]>();
  for (const process of processes) {
    const group = groups.get(process.sharedName.name) ?? [];
    groups.set(process.sharedName.name, group);
    group.push(process);
  }
  const placed = new Map<ProcessDeclaration, ProcessDeclaration>();
  const sets: GlobalDeclaration[] = [];
  for (const [sharedName, group] of groups) {
    const peers = new Map(
      group.map((process) => [process, process.localType ? peersOf(process.localType) : []]),
    );
    const global = group.find(({ localType }) => !localType)?.protocol.name;
    const name = global ?? (isTaken(sharedName) ? `local.${sharedName}` : sharedName);
    const locals = new Map<string, Pick<GlobalDeclaration, "body" | "parts" | "span">>();
    for (const process of group) {
      const { localType, protocol } = process;
      if (!localType) continue;
      const role = process.role.name === UNNAMED ? roleOf(process, peers) : process.role.name;
      placed.set(process, {
        ...process,
        protocol: { ...protocol, name },
        role: { ...process.role, name: role },
      });
      if (peers.get(process)?.includes(role))
        findings.add(
          error("self-message", `the local type of ${named(role)} names that role as a peer`, protocol.span),
        );
      if (!locals.has(role))
        locals.set(role, {
          body: recurse(asExchanges(localType, role)),
          parts: new Map(),
          span: protocol.span,
        });
    }
    if (global !== undefined) continue;
    const { span } = (group[0] as ProcessDeclaration).sharedName;
    const roles = [...new Set([...locals.keys(), ...[...peers.values()].flat()])];
    sets.push({ name, span, roles, body: { kind: "end", span }, parts: new Map(), locals, diagnostics: [] });
  }
  return { processes: processes.map((process) => placed.get(process) ?? process), sets };
}

/** A process plays the role of its own name, or else the only one that the others speak to and nobody plays. */
function roleOf(
  process: ProcessDeclaration,
  peers: ReadonlyMap<ProcessDeclaration, readonly string[]>,
): string {
  const spokenTo = new Set([...peers.values()].flat());
  if (spokenTo.has(process.name)) return process.name;
  for (const { name, role } of peers.keys()) spokenTo.delete(role.name === UNNAMED ? name : role.name);
  for (const peer of peers.get(process) ?? []) spokenTo.delete(peer);
  const [only, another] = spokenTo;
  return only !== undefined && another === undefined ? only : process.name;
}

function peersOf(root: LocalType): string[] {
  const peers = new Set<string>();
  const types = new Set([root]);
  for (const type of types) {
    if (type.kind === "rec") types.add(type.body);
    if (type.kind !== "send" && type.kind !== "receive") continue;
    for (const { peer, next } of type.branches) {
      peers.add(peer);
      types.add(next);
    }
  }
  return [...peers];
}

function* asExchanges(type: LocalType, role: string): Recursion<GlobalType> {
  switch (type.kind) {
    case "end":
    case "variable":
      return type;
    case "rec":
      return { ...type, body: yield asExchanges(type.body, role) };
    case "send":
    case "receive": {
      const branches: GlobalType[] = [];
      for (const { peer, next, ...message } of type.branches) {
        const [from, to] = type.kind === "send" ? [role, peer] : [peer, role];
        branches.push({ kind: "exchange", from, to, ...message, next: yield asExchanges(next, role) });
      }
      return { kind: "choice", chooser: role, branches, span: type.span };
    }
    default:
      return unreachable(type);
  }
}
