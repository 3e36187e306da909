import { loadProgram, printLocalState, requireProjectable } from "../../protocol/index.js";
import { didYouMean, UsageError } from "../../support/index.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import type { PROJECT } from "../usage/project.js";

export function project(invocation: Invocation<typeof PROJECT>): ExitCode {
  const { flags, output } = invocation;
  const program = loadProgram(onlyFile(invocation, "project"), flags);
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
  for (const { name, merge, roles } of protocols) {
    const types = roles.filter(isWanted).map((role) => [role.name, printLocalState(role.start)] as const);
    if (flags.json) output.json({ protocol: name, merge, roles: Object.fromEntries(types) });
    else if (flags.role !== undefined && protocols.length === 1)
      for (const [, type] of types) output.line(type);
    else for (const [role, type] of types) output.line(`${name} @ ${role} = ${type}`);
  }
  return EXIT.ok;
}
