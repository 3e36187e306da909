import { basename } from "node:path";
import { exportTypes } from "../../export/index.js";
import { loadModule } from "../../language/index.js";
import { readSource } from "../../support/index.js";
import { EXIT, type ExitCode, type Invocation, onlyFile } from "../invocation.js";
import { chosenRoles } from "../roles.js";
import type { TYPES } from "../usage/types.js";

export function types(invocation: Invocation<typeof TYPES>): ExitCode {
  const { flags, output } = invocation;
  const file = onlyFile(invocation, "types");
  const chosen = chosenRoles(loadModule(file, readSource), flags, output);
  const parts = chosen.flatMap(({ protocol, roles }) => roles.map((role) => ({ protocol, role })));
  output.raw(exportTypes(basename(file), parts));
  return EXIT.ok;
}
