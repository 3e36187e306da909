import { loadModule } from "../../language/index.js";
import {
  describeCarried,
  outlineLines,
  outlinesOf,
  type Protocol,
  printLocalState,
  type Role,
  type Rulebook,
  rulebookOf,
  rulebooksIn,
} from "../../protocol/index.js";
import { onDisk, readSource, textOf, UsageError } from "../../support/index.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import { chosenRoles } from "../roles.js";
import type { PROJECT } from "../usage/project.js";

export function project(invocation: Invocation<typeof PROJECT>): ExitCode {
  const { flags, output } = invocation;
  const module = loadModule(onlyFile(invocation, "project"), readSource);
  const rulebook =
    module.globals.length === 0 && flags.protocol === undefined ? rulebookOf(module) : undefined;
  if (rulebook) return listSlices(invocation, rulebook);
  const protocols = chosenRoles(module, flags, output);
  const isAlone = flags.role !== undefined && protocols.length === 1;
  for (const { protocol, roles } of protocols) {
    if (flags.json) {
      const types = Object.fromEntries(roles.map((role) => [role.name, printLocalState(role.start)]));
      output.json({ protocol: protocol.name, merge: protocol.merge, roles: types });
    } else for (const role of roles) for (const line of linesOf(protocol, role, isAlone)) output.line(line);
  }
  return EXIT.ok;
}

function linesOf(protocol: Protocol, role: Role, isAlone: boolean): string[] {
  const lines = outlinesOf(protocol, role).flatMap((outline) =>
    outlineLines(
      isAlone && outline.title === null ? null : `${outline.title ?? protocol.name} @ ${role.name}`,
      outline,
    ),
  );
  return [...lines, ...describeCarried(role).map((line) => `${isAlone ? "" : "  "}// ${line}`)];
}

/** No role follows a slice by itself, so a slice has no local types. Its text is all there is to show. */
function listSlices({ flags, output }: Invocation<typeof PROJECT>, root: Rulebook): ExitCode {
  if (flags.role !== undefined)
    throw new UsageError("slices have no local types, so --role has nothing to pick");
  output.note("Slices judge recordings and have no local types. These are the slices, as written.");
  for (const { path, slices } of rulebooksIn(root))
    for (const [index, { declaration }] of slices.entries()) {
      const [file, text] = [onDisk(path), textOf(declaration.extent)];
      if (flags.json) output.json({ slice: declaration.name, file, text });
      else
        for (const line of [...(index === 0 ? [`// ${file}`] : []), ...text.split("\n"), ""])
          output.line(line);
    }
  return EXIT.ok;
}
