import { loadModule, type Module } from "../../language/index.js";
import {
  buildProgram,
  builtInRulebook,
  type Program,
  type Rulebook,
  rejectionWarnings,
  rulebookOf,
} from "../../protocol/index.js";
import { builtInPath, readSource, UsageError } from "../../support/index.js";
import {
  checkSlices,
  checkTraces,
  fileInputs,
  isRpc,
  isTrafficFile,
  peekKind,
  type ReadOptions,
  readMapping,
  sliceJudge,
  TraceError,
  type TraceInput,
  type TrafficKind,
} from "../../traffic/index.js";
import { type ExitCode, type Invocation, locate, locateProtocol } from "../invocation.js";
import { takeScreen } from "../opening.js";
import { noSuchSession, type Summary, TraceReport } from "../trace-report.js";
import type { TRACE } from "../usage/trace.js";
import { showTraffic } from "./debug-traffic.js";
import { openSession } from "./trace-open.js";

type Trace = Invocation<typeof TRACE>;

const PROTOCOL_FILE = /\.(?:mpst|scr|nuscr|global)$/i;

const TRAFFIC: Readonly<Record<TrafficKind, string>> = {
  jsonrpc: "JSON-RPC",
  dap: "DAP",
  text: "plain messages",
  http: "plain HTTP",
  spans: "spans",
  records: "trace records",
  log: "a mapped log",
};

export async function trace(invocation: Trace): Promise<ExitCode> {
  const { flags, output } = invocation;
  const { protocol, paths } = operandsOf(invocation);
  const module =
    protocol === undefined ? undefined : loadModule(locateProtocol(protocol, output), readSource);
  const given = fileInputs(paths.map((path) => (path === "-" ? path : locate(path, output))));
  const wantsScreen = !flags.check && !flags.json && flags.junit === undefined;
  const hasScreen = wantsScreen && takeScreen(given);
  if (wantsScreen && !hasScreen)
    output.note("This is not a terminal, so there is no screen: checking as --check does.");
  const stop = stopSignal(invocation, flags.follow && !hasScreen);
  const mapping = flags.map === undefined ? undefined : readMapping(flags.map);
  const options = { mapping, follow: flags.follow, signal: stop.signal };
  const report = new TraceReport(
    invocation,
    protocol ?? "trace",
    flags.follow || given.some((input) => !input.isRepeatable),
  );
  try {
    const rulebook = module && flags.protocol === undefined ? rulebookOf(module) : undefined;
    const { kind, inputs } =
      module && !rulebook ? { kind: "records" as const, inputs: given } : await peekKind(given, options);
    if (module && (!rulebook || (kind === "records" && module.globals.length > 0))) {
      const program = programOf(invocation, module);
      if (hasScreen) return await openSession(invocation, program, inputs, { mapping });
      return report.finish(await checkGlobalType(invocation, program, inputs, options, report));
    }
    if (module?.globals[0])
      output.note(
        `The slices are checked; --protocol ${module.globals[0].name} checks that global type instead.`,
      );
    const isBuiltIn = rulebook?.path === builtInPath(protocol ?? "");
    const name = isBuiltIn ? protocol?.replace(PROTOCOL_FILE, "") : rulebook?.path;
    if (hasScreen)
      return await showTraffic(
        invocation,
        inputs,
        sliceJudge(rulebook && name ? { rulebook, name } : undefined),
      );
    if (isBuiltIn) requireFit(protocol, kind);
    return report.finish(
      await checkRulebook(invocation, rulebook ?? builtInRulebook(), inputs, options, report),
    );
  } catch (failure) {
    if (failure instanceof TraceError) report.refuse(failure.notices);
    throw failure;
  } finally {
    stop.release();
  }
}

/** The first operand is the protocol, unless it is a recording. */
function operandsOf({ files, flags }: Trace): { protocol: string | undefined; paths: readonly string[] } {
  const [first, ...rest] = files;
  const isNamed = first !== undefined && (builtInPath(first) !== undefined || PROTOCOL_FILE.test(first));
  if (first === undefined || (isNamed && rest.length === 0))
    throw new UsageError('trace takes a PROTOCOL and at least one TRACE ("-" is standard input)');
  const isRecording = !isNamed && (first === "-" || rest.length === 0 || isTrafficFile(first));
  if (!isRecording) return { protocol: first, paths: rest };
  if (flags.protocol !== undefined || rest.some((file) => PROTOCOL_FILE.test(file) || builtInPath(file)))
    throw new UsageError(`trace takes the PROTOCOL first, and ${first} is a trace; see rmp-tui --help`);
  return { protocol: undefined, paths: files };
}

/** Reading ends when nobody reads the output, and a followed file's at Ctrl-C, so that the total is still given. */
function stopSignal({ output }: Trace, isFollowing: boolean): { signal: AbortSignal; release(): void } {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  const signals = isFollowing ? (["SIGINT", "SIGTERM"] as const) : [];
  output.closed.addEventListener("abort", stop);
  for (const signal of signals) process.once(signal, stop);
  return {
    signal: controller.signal,
    release: () => {
      for (const signal of signals) process.off(signal, stop);
    },
  };
}

/** A recording with no messages at all is left to the reader, which says why. */
function requireFit(protocol: string | undefined, kind: TrafficKind | undefined): void {
  // RPC may follow a health check, or a sign-in.
  if (kind === undefined || kind === "http" || isRpc(kind)) return;
  const advice = "name a PROTOCOL file first; rmp-tui infer drafts one from healthy traffic";
  if (protocol === undefined)
    throw new UsageError(`no built-in protocol applies to ${TRAFFIC[kind]}: ${advice}`);
  if (kind === "spans") throw new UsageError(`${protocol} does not apply to spans: ${advice}`);
}

function programOf({ flags, output }: Trace, module: Module): Program {
  const program = buildProgram(module, flags);
  if (program.main.rejection) {
    output.diagnostics(rejectionWarnings(program.main));
    output.note(
      `${program.main.name} is rejected: roles that follow it can still go wrong; see rmp-tui check`,
    );
  }
  return program;
}

async function checkGlobalType(
  { flags: { session } }: Trace,
  { main }: Program,
  inputs: readonly TraceInput[],
  options: ReadOptions,
  told: TraceReport,
): Promise<Summary> {
  const tally = { failed: 0, incomplete: 0, undecided: 0, unknown: 0, unchecked: 0 };
  const { warnings, unknown, ...totals } = await checkTraces(main, inputs, {
    ...options,
    session,
    report(verdict) {
      const { status } = verdict;
      tally[status === "incomplete" || status === "undecided" ? status : "failed"]++;
      told.report(verdict);
    },
  });
  for (const warning of warnings) told.warn(warning);
  if (totals.sessions === 0) throw noSuchSession(session);
  const extra = main.rejection ? { protocol: "rejected" } : {};
  return { ...totals, tally: { ...tally, unknown }, unwatched: 0, idle: [], repeats: 0, chosen: [], extra };
}

async function checkRulebook(
  { flags: { session } }: Trace,
  rulebook: Rulebook,
  inputs: readonly TraceInput[],
  options: ReadOptions,
  { report, warn }: TraceReport,
): Promise<Summary> {
  const totals = await checkSlices(rulebook, inputs, { ...options, session, report, warn });
  const { sessions, tally } = totals;
  if (sessions === 0 && session !== undefined) throw noSuchSession(session);
  if (tally.unchecked < sessions) return { ...totals, unit: "message" };
  const message =
    totals.records === 0
      ? "no records: it holds no message"
      : `no slice of ${rulebook.path} watches any of its messages; compare the roles and labels with rmp-tui run`;
  throw new TraceError([{ at: inputs.map(({ name }) => name).join(", "), message }]);
}
