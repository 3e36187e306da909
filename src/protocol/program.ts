import {
  type GlobalDeclaration,
  loadModule,
  type Module,
  type ProcessDeclaration,
} from "../language/index.js";
import {
  type Diagnostic,
  didYouMean,
  error,
  InputError,
  isError,
  quote,
  readSource,
  type SourceReader,
  UsageError,
} from "../support/index.js";
import { calleesOf, faultsOfServices, servicesOf } from "./calls.js";
import { localGraph, sameLocalType } from "./equality.js";
import { printLocalState } from "./print.js";
import { projectProtocol } from "./projection/project.js";
import type { Merge, Protocol } from "./protocol.js";
import { rejectionWarnings } from "./rejection.js";
import { misplacedMarks } from "./reversal-marks.js";

/** A module whose protocols are projected: all that the engine needs. */
export interface Program {
  readonly module: Module;
  /** Those that run: the ones that processes name, or with no process just `main`. */
  readonly protocols: ReadonlyMap<string, Protocol>;
  readonly main: Protocol;
  /** The processes that start afresh in each call of a nested protocol, and in no other session. */
  readonly services?: readonly ProcessDeclaration[];
  /** The strongest merge that was allowed. */
  readonly merge: Merge;
  readonly warnings: readonly Diagnostic[];
}

export interface ProgramOptions {
  readonly merge?: Merge;
  /** The name of the main protocol. */
  readonly protocol?: string;
}

export function loadProgram(path: string, options: ProgramOptions & { read?: SourceReader } = {}): Program {
  return buildProgram(loadModule(path, options.read ?? readSource), options);
}

export function buildProgram(
  module: Module,
  { merge = "automaton", protocol }: ProgramOptions = {},
): Program {
  const services = servicesOf(module, protocol);
  const declarations = runningDeclarations(module, protocol, services);
  const protocols = new Map<string, Protocol>();
  const errors: Diagnostic[] = [];
  for (const declaration of declarations) {
    try {
      protocols.set(declaration.name, projectProtocol(declaration, merge));
    } catch (failure) {
      if (!(failure instanceof InputError)) throw failure;
      for (const diagnostic of failure.diagnostics) errors.push(diagnostic);
    }
  }
  const callees = calleesOf(protocols.values());
  const played = new Map([...callees.map((callee) => [callee.name, callee] as const), ...protocols]);
  if (errors.length === 0) errors.push(...faultsOfServices(services, callees));
  for (const process of module.processes)
    errors.push(...unknownRole(process, played), ...otherType(process, played));
  for (const protocol of protocols.values()) errors.push(...misplacedMarks(protocol, module));
  const [main] = protocols.values();
  if (!main || errors.length > 0) throw new InputError(errors);
  const ownWarnings = declarations.flatMap(({ diagnostics }) => diagnostics.filter((each) => !isError(each)));
  const projectionWarnings = [...played.values()].flatMap(rejectionWarnings);
  return {
    module,
    protocols,
    main,
    services,
    merge,
    warnings: [...module.warnings, ...ownWarnings, ...projectionWarnings],
  };
}

/** One protocol of the module, with every role generated. */
export function generatedProgram(module: Module, main: Protocol): Program {
  const protocols = new Map([[main.name, main]]);
  return { module: { ...module, processes: [] }, protocols, main, merge: "automaton", warnings: [] };
}

/** The protocol of that name, declared or imported. */
export function declarationNamed(module: Module, name: string): GlobalDeclaration {
  const known = [...module.globals, ...module.importedGlobals];
  const found = known.find((declaration) => declaration.name.normalize() === name.normalize());
  if (found) return found;
  const names = known.map((declaration) => declaration.name);
  const listed = `it has ${names.slice(0, 10).join(", ") || "none"}${names.length > 10 ? ", …" : ""}`;
  throw new UsageError(
    `${module.source.path} has no protocol ${quote(name)}; ${didYouMean(name, names) ?? listed}`,
  );
}

/** The main one comes first. */
function runningDeclarations(
  module: Module,
  wanted: string | undefined,
  services: readonly ProcessDeclaration[],
): GlobalDeclaration[] {
  const chosen = wanted === undefined ? undefined : declarationNamed(module, wanted);
  const played = new Set(
    module.processes.flatMap((process) => (services.includes(process) ? [] : process.protocol.name)),
  );
  const known = [...module.globals, ...module.importedGlobals];
  const running = known.filter(({ name }) => played.has(name));
  if (chosen && running.length > 0 && !played.has(chosen.name)) {
    const names = [...played].join(", ");
    throw new UsageError(`no process of ${module.source.path} plays ${chosen.name}; they play ${names}`);
  }
  const main = chosen ?? running[0] ?? known[0];
  if (main) return [main, ...running.filter(({ name }) => name !== main.name)];
  const span = { source: module.source, start: 0, end: 0 };
  // Any other notation is refused sooner if it has no protocol.
  const hint = module.sliceFile
    ? "slices only judge recorded traffic: use rmp-tui trace with this file and a recording"
    : 'declare a "global protocol" that is not "aux"';
  throw new InputError([error("no-protocol", "the file has no protocol to run", span, hint)]);
}

function unknownRole({ protocol, role }: ProcessDeclaration, protocols: Program["protocols"]): Diagnostic[] {
  const roles = protocols.get(protocol.name)?.roles;
  if (!roles || roles.some(({ name }) => name === role.name)) return [];
  const hint = didYouMean(
    role.name,
    roles.map(({ name }) => name),
  );
  return [error("unknown-role", `${protocol.name} has no role ${role.name}`, role.span, hint)];
}

/** A local type written in place of `G @ Role` must be the one that the session's other processes go by. */
function otherType(
  { protocol, role, localType }: ProcessDeclaration,
  protocols: Program["protocols"],
): Diagnostic[] {
  const start = protocols.get(protocol.name)?.roles.find(({ name }) => name === role.name)?.start;
  if (!localType || !start || sameLocalType(localGraph(localType), start)) return [];
  const message = `this is not the type of ${role.name} in ${protocol.name}`;
  return [error("wrong-local-type", message, protocol.span, `that is ${printLocalState(start, 200)}`)];
}
