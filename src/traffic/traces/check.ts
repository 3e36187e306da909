import type { Protocol, Role } from "../../protocol/index.js";
import type { Notice } from "../events.js";
import type { ReadOptions } from "../formats/format.js";
import { readTraffic, type Schedule } from "../read.js";
import type { TraceInput } from "../reading/inputs.js";
import type { InputReader } from "../reading/reader.js";
import { surveyRoles } from "../reading/survey.js";
import { Checker } from "./checker.js";
import { MessageRecords } from "./message-records.js";
import { Entries } from "./record.js";
import type { SessionVerdict } from "./verdict.js";

/** With more records than this waiting for their counterparts, a look ahead at the files pays. */
const SURVEY_THRESHOLD = 20_000;

export interface CheckOptions extends ReadOptions {
  /** Leaves out the other sessions. */
  readonly session?: string;
  /** Hears of each session that is not in order, as soon as that is known. */
  report(verdict: SessionVerdict): void;
}

export interface Totals {
  readonly sessions: number;
  readonly records: number;
  /** What `records` counts. */
  readonly unit: "record" | "message";
  /** Traces that lack a span, and so were not judged. */
  readonly unknown: number;
  /** The roles that logged nothing, and the ends of a connection that were cast as roles of other names. */
  readonly inferred: readonly string[];
  readonly warnings: readonly Notice[];
  /** The most records that waited in memory at once. */
  readonly peakWaiting: number;
}

/** Streams the traces past the protocol. A role's records count in the order of the inputs. Throws `TraceError`. */
export async function checkTraces(
  protocol: Protocol,
  inputs: readonly TraceInput[],
  { session, report, ...options }: CheckOptions,
): Promise<Totals> {
  const checker = new Checker(protocol, report);
  const converter = new MessageRecords(protocol, session);
  let records = 0;
  const entries = new Entries(protocol, (entry) => {
    if (session !== undefined && entry.session !== session && converter.messages === 0) return;
    records++;
    checker.add(entry);
  });
  const isPipe = options.follow === true || !inputs.every((input) => input.isRepeatable);
  let roles: Map<TraceInput, Set<Role>> | undefined;
  let peakWaiting = 0;
  const schedule: Schedule = (unread) => roles && mostWanted(unread, roles, checker);
  for await (const events of readTraffic(inputs, { ...options, roles: entries.roleNames, schedule })) {
    entries.take(converter.convert(events), isPipe);
    peakWaiting = Math.max(peakWaiting, checker.waiting);
    if (roles || checker.waiting < SURVEY_THRESHOLD || isPipe || options.mapping || converter.messages > 0)
      continue;
    roles = new Map();
    for (const input of inputs) roles.set(input, await surveyRoles(input, protocol));
    const logged = new Set([...roles.values()].flatMap((found) => [...found]));
    checker.setAbsent(protocol.roles.filter((role) => !logged.has(role)));
  }
  const { messages, unknown, castings } = converter;
  entries.finish(unknown > 0);
  checker.finish();
  return {
    sessions: checker.sessions + unknown,
    records: messages || records,
    unit: messages > 0 ? "message" : "record",
    unknown,
    inferred:
      messages > 0
        ? [...castings]
        : protocol.roles.filter((role) => checker.inferred.has(role)).map(({ name }) => name),
    warnings: entries.warnings,
    peakWaiting,
  };
}

/** The input whose roles are furthest behind, of those that share no role with an earlier one. */
function mostWanted(
  unread: readonly InputReader[],
  roles: ReadonlyMap<TraceInput, ReadonlySet<Role>>,
  { waitingByRole }: Checker,
): InputReader | undefined {
  const taken = new Set<Role>();
  let wanted: InputReader | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  for (const reader of unread) {
    const own = [...(roles.get(reader.input) ?? [])];
    const waiting = own.reduce((sum, { index }) => sum + (waitingByRole[index] ?? 0), 0);
    if (waiting < fewest && !own.some((role) => taken.has(role))) [wanted, fewest] = [reader, waiting];
    for (const role of own) taken.add(role);
  }
  return wanted;
}
