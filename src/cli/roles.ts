import type { Module } from "../language/index.js";
import { buildProgram, type Merge, type Protocol, type Role, requireProjectable } from "../protocol/index.js";
import { didYouMean, UsageError } from "../support/index.js";
import type { Output } from "./output.js";

interface Choice {
  readonly protocol?: string;
  readonly role?: string;
  readonly merge?: Merge;
}

/** The protocols and roles that --protocol and --role leave. */
export function chosenRoles(
  module: Module,
  flags: Choice,
  output: Output,
): { protocol: Protocol; roles: Role[] }[] {
  const program = buildProgram(module, flags);
  for (const protocol of program.protocols.values()) requireProjectable(protocol);
  output.diagnostics(program.warnings);
  const all = flags.protocol === undefined ? [...program.protocols.values()] : [program.main];
  const isWanted = ({ name }: { name: string }): boolean =>
    flags.role === undefined || name === flags.role.normalize();
  const protocols = all.filter(({ roles }) => roles.some(isWanted));
  if (protocols.length === 0) {
    const names = [...new Set(all.flatMap(({ roles }) => roles.map(({ name }) => name)))];
    const hint = didYouMean(flags.role ?? "", names) ?? `the roles are ${names.join(", ")}`;
    throw new UsageError(`there is no role "${flags.role}"; ${hint}`);
  }
  return protocols.map((protocol) => ({ protocol, roles: protocol.roles.filter(isWanted) }));
}
