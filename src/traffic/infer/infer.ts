// Drafting a protocol from healthy traffic. A draft is given out only once it has passed `check` and accepted that traffic.
import { loadModule } from "../../language/index.js";
import { buildProgram, rulebookOf } from "../../protocol/index.js";
import {
  count,
  describeHeap,
  isShortOfMemory,
  MORE_MEMORY,
  truncate,
  UsageError,
} from "../../support/index.js";
import { TraceError } from "../error.door.js";
import { atOf, type Conversation, type Notice, type TrafficKind } from "../events.js";
import type { ReadOptions } from "../formats/format.js";
import { isNamed } from "../gathering/gatherer.js";
import { readTraffic } from "../read.js";
import type { TraceInput } from "../reading/inputs.js";
import { MAX_UNREADABLE } from "../reading/limits.js";
import { type Citation, checkSlices } from "../slices/check.js";
import { checkTraces } from "../traces/check.js";
import { isFailure, type SessionVerdict } from "../traces/verdict.js";
import { CallDrafter } from "./calls.js";
import { DRAFT_PATH, type Drafter, faultsInText, readerOf } from "./drafter.js";
import { HandlerDrafter } from "./handlers/draft.js";
import { remark, textOf } from "./lines.js";
import { SessionDrafter } from "./sessions/draft.js";
import { WireDrafter } from "./sessions/wires.js";

export interface InferOptions extends Pick<ReadOptions, "mapping" | "onProgress"> {
  /** Leaves out the other conversations. */
  readonly session?: string;
}

interface Inferred {
  /** The text of a `.mpst` file. */
  readonly protocol: string;
  /** Such as `80 traces`. */
  readonly evidence: string;
  /** How many of the conversations stop before the protocol's end. */
  readonly incomplete: number;
  readonly warnings: readonly Notice[];
}

const KINDS: Readonly<Record<TrafficKind, { noun: string; name: string; drafter(): Drafter }>> = {
  spans: { noun: "trace", name: "spans", drafter: () => new HandlerDrafter() },
  records: { noun: "session", name: "trace records", drafter: () => new SessionDrafter() },
  text: { noun: "connection", name: "plain messages", drafter: () => new WireDrafter() },
  http: { noun: "connection", name: "plain HTTP", drafter: () => new WireDrafter() },
  log: { noun: "session", name: "a mapped log", drafter: () => new WireDrafter() },
  jsonrpc: { noun: "connection", name: "JSON-RPC", drafter: () => new CallDrafter() },
  dap: { noun: "connection", name: "DAP", drafter: () => new CallDrafter() },
};

/** Throws `TraceError` if the traffic cannot be read, or no draft accepts it. */
export async function inferProtocol(
  given: readonly TraceInput[],
  options: InferOptions = {},
): Promise<Inferred> {
  const inputs = await Promise.all(given.map(repeatable));
  const files = truncate(inputs.map(({ name }) => name).join(", "), 200);
  const { drafter, evidence, warnings } = await study(inputs, options);
  const heading = remark(`Inferred from ${evidence} in ${files}. It is a draft: edit it.`);
  for (;;) {
    const lines = drafter.draft();
    if (!lines)
      throw new TraceError([
        { at: files, message: "no protocol can be drafted: no service in it handles a request" },
      ]);
    const protocol = textOf([heading, ...lines]);
    const [flaw] = faultsInText(protocol);
    const verdicts = flaw ? [] : await verdictsOn(protocol, inputs, options);
    const refusals = verdicts.filter(
      (verdict) => isFailure(verdict, false) || verdict.status === "undecided",
    );
    if (!flaw && refusals.length === 0)
      return {
        protocol,
        evidence,
        incomplete: new Set(verdicts.map(({ session }) => session)).size,
        warnings,
      };
    if (drafter.loosen(new Set(refusals.map(({ slice }) => slice)))) continue;
    if (flaw) throw new TraceError([{ at: files, message: `no draft passes check: ${flaw.message}` }]);
    const notices = refusals.map(({ at = files, message }) => ({
      at,
      message: `no draft accepts this, so the traffic may not be healthy: ${message}`,
    }));
    throw new TraceError(notices.slice(0, MAX_UNREADABLE));
  }
}

async function study(
  inputs: readonly TraceInput[],
  options: InferOptions,
): Promise<{ drafter: Drafter; evidence: string; warnings: Notice[] }> {
  const [errors, warnings]: [Notice[], Notice[]] = [[], []];
  const sessions = new Set<Conversation["name"]>();
  let ended = 0;
  let chosen: { readonly kind: TrafficKind; readonly drafter: Drafter } | undefined;
  for await (const events of readTraffic(inputs, options)) {
    for (const event of events) {
      if ("notice" in event) (event.kind === "skipped" ? warnings : errors).push(event.notice);
      if (
        "notice" in event ||
        (options.session !== undefined && !isNamed(event.conversation, options.session))
      )
        continue;
      const { kind, name } = event.conversation;
      if (event.kind === "action") sessions.add(name);
      if (event.kind === "end" && kind === chosen?.kind) ended++;
      if (event.kind === "message" || event.kind === "action" || event.kind === "lost") {
        chosen ??= { kind, drafter: KINDS[kind].drafter() };
        if (kind !== chosen.kind)
          throw new UsageError(
            `${atOf(event)} holds ${KINDS[kind].name}, after ${KINDS[chosen.kind].name}: infer takes one kind of traffic at a time`,
          );
      }
      if (kind === chosen?.kind) chosen.drafter.add(event);
    }
    if (errors.length >= MAX_UNREADABLE) break;
    if (isShortOfMemory(0.5))
      throw new UsageError(
        `the traffic is too varied to fit ${describeHeap()}: give less of it; ${MORE_MEMORY}`,
      );
  }
  if (errors.length > 0) throw new TraceError(errors.slice(0, MAX_UNREADABLE));
  if (!chosen && options.session !== undefined)
    throw new UsageError(`no record is of the session "${options.session}"`);
  if (!chosen)
    throw new TraceError([
      { at: inputs.map(({ name }) => name).join(", "), message: "no records: it holds no message" },
    ]);
  return {
    drafter: chosen.drafter,
    evidence: count(sessions.size || ended, KINDS[chosen.kind].noun),
    warnings,
  };
}

/** What `trace --check` says of the inputs. A warning about a handler counts too, since it leaves calls unchecked. */
async function verdictsOn(
  protocol: string,
  inputs: readonly TraceInput[],
  options: InferOptions,
): Promise<(SessionVerdict & Citation)[]> {
  const module = loadModule(DRAFT_PATH, readerOf(protocol));
  const rulebook = rulebookOf(module);
  const verdicts: (SessionVerdict & Citation)[] = [];
  const report = (verdict: SessionVerdict): void => void verdicts.push(verdict);
  const warn = (warning: Notice & Citation): void => {
    if (warning.span !== undefined) report({ ...warning, session: null, status: "undecided" });
  };
  if (rulebook) await checkSlices(rulebook, inputs, { ...options, report, warn });
  else await checkTraces(buildProgram(module, {}).main, inputs, { ...options, report });
  return verdicts;
}

/** A pipe is kept in memory, since it must be read again to try the draft. */
async function repeatable(input: TraceInput): Promise<TraceInput> {
  if (input.isRepeatable) return input;
  const chunks: Buffer[] = [];
  for await (const chunk of input.open()) chunks.push(chunk);
  return { name: input.name, isRepeatable: true, open: () => chunks };
}
