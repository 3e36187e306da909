import type { Protocol, Role } from "../protocol/index.js";
import { Checker } from "./checker.js";
import type { TraceInput } from "./lines.js";
import { type Notice, requireRecords, TraceReader } from "./reader.js";
import { surveyRoles } from "./survey.js";
import type { Verdict } from "./verdict.js";

/** With more records than this waiting for their counterparts, a look ahead at the files pays. */
const SURVEY_THRESHOLD = 20_000;

export interface CheckOptions {
  /** Leaves out the other sessions. */
  readonly session?: string;
  /** Hears of each session that is not in order, as soon as that is known. */
  report(verdict: Verdict): void;
}

export interface Totals {
  readonly sessions: number;
  readonly records: number;
  readonly warnings: readonly Notice[];
  /** The most records that waited in memory at once. */
  readonly peakWaiting: number;
}

/** Streams the traces past the protocol. A role's records count in the order of the inputs. Throws `TraceError`. */
export async function checkTraces(
  protocol: Protocol,
  inputs: readonly TraceInput[],
  { session, report }: CheckOptions,
): Promise<Totals> {
  const checker = new Checker(protocol, report);
  let records = 0;
  const readers = inputs.map(
    (input) =>
      new TraceReader(input, protocol, (entry) => {
        if (session !== undefined && entry.session !== session) return;
        records++;
        checker.add(entry);
      }),
  );
  let unread = readers;
  let roles: Map<TraceReader, Set<Role>> | undefined;
  let peakWaiting = 0;
  try {
    for (let reader = unread[0]; reader; reader = roles ? mostWanted(unread, roles, checker) : unread[0]) {
      if (!(await reader.readChunk())) unread = unread.filter((other) => other !== reader);
      peakWaiting = Math.max(peakWaiting, checker.waiting);
      if (roles || checker.waiting < SURVEY_THRESHOLD || !inputs.every((input) => input.isRepeatable))
        continue;
      roles = new Map();
      for (const each of readers) roles.set(each, await surveyRoles(each.input, protocol));
      const logged = new Set([...roles.values()].flatMap((found) => [...found]));
      checker.setAbsent(protocol.roles.filter((role) => !logged.has(role)));
    }
  } finally {
    for (const reader of unread) await reader.close();
  }
  requireRecords(readers);
  checker.finish();
  return {
    sessions: checker.sessions,
    records,
    warnings: readers.flatMap(({ warnings }) => warnings),
    peakWaiting,
  };
}

/** The input whose roles are furthest behind, of those that share no role with an earlier one. */
function mostWanted(
  unread: readonly TraceReader[],
  roles: ReadonlyMap<TraceReader, ReadonlySet<Role>>,
  { waitingByRole }: Checker,
): TraceReader | undefined {
  const taken = new Set<Role>();
  let wanted: TraceReader | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  for (const reader of unread) {
    const own = [...(roles.get(reader) ?? [])];
    const waiting = own.reduce((sum, { index }) => sum + (waitingByRole[index] ?? 0), 0);
    if (waiting < fewest && !own.some((role) => taken.has(role))) [wanted, fewest] = [reader, waiting];
    for (const role of own) taken.add(role);
  }
  return wanted;
}
