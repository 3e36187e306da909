// What `trace --check` says: a line for each fault, a total, an exit code, and a report for CI.
import { exportJUnit, type TestCase } from "../export/index.js";
import { count, grouped, replaceFile, truncate, UsageError } from "../support/index.js";
import {
  type Citation,
  isFailure,
  type Notice,
  type SessionVerdict,
  type SliceTotals,
} from "../traffic/index.js";
import { EXIT, type ExitCode, type Invocation } from "./invocation.js";
import type { TRACE } from "./usage/trace.js";

export const SHOWN_LENGTH = 200;

/** Of warnings, and of lines in a JUnit report. All are printed; more are only counted. */
const MOST_KEPT = 1000;

export interface Summary extends SliceTotals {
  readonly unit: "record" | "message";
  /** Further fields of the JSON total. */
  readonly extra?: object;
}

export function verdictLine({ session, status, at, message, source }: SessionVerdict): string {
  const name = session === null ? "" : ` in session ${truncate(session, SHOWN_LENGTH)}`;
  const origin = source ? ` (logged at ${truncate(source, SHOWN_LENGTH)})` : "";
  return `${at}: ${status}${name}: ${message}${origin}`;
}

export function warningLine({ at, message }: Notice): string {
  return `${at}: warning: ${message}`;
}

export function noSuchSession(session: string | undefined): UsageError {
  return new UsageError(`no record is of the session "${session}"`);
}

function ruleLines({ rule, slice, ruleAt }: Citation): string[] {
  if (slice === undefined) return [];
  return [rule ? `  rule: ${rule} (${slice}, ${ruleAt})` : `  slice: ${slice} (${ruleAt})`];
}

export class TraceReport {
  private readonly warnings: (Notice & Citation)[] = [];
  private warned = 0;
  private readonly cases = new Map<
    string | null,
    { outcome: TestCase["outcome"]; readonly lines: string[] }
  >();

  /** `isLive`: someone may be watching the output as it comes. */
  constructor(
    private readonly invocation: Invocation<typeof TRACE>,
    private readonly title: string,
    private readonly isLive: boolean,
  ) {}

  readonly report = (verdict: SessionVerdict & Citation): void => {
    const { flags, output } = this.invocation;
    const fails = isFailure(verdict, flags.complete);
    const lines = [verdictLine(verdict), ...ruleLines(verdict)];
    if (flags.json) output.json(verdict);
    else if (!flags.quiet || fails) for (const line of lines) output.line(line);
    if (this.isLive) output.flush();
    if (flags.junit === undefined) return;
    const known = this.cases.get(verdict.session) ?? { outcome: "skipped", lines: [] };
    // A report shows a case's first line, which should be what fails it.
    if (fails && known.outcome === "skipped") known.lines.unshift(...lines);
    else if (known.lines.length < MOST_KEPT) known.lines.push(...lines);
    if (fails) known.outcome = "failure";
    this.cases.set(verdict.session, known);
  };

  readonly warn = (warning: Notice & Citation): void => {
    const { flags, output } = this.invocation;
    if (this.warned++ < MOST_KEPT) this.warnings.push(warning);
    if (flags.quiet && warning.slice !== undefined) return;
    for (const line of [warningLine(warning), ...ruleLines(warning)]) output.note(line);
  };

  finish(summary: Summary): ExitCode {
    const { flags, output } = this.invocation;
    const { sessions, records, tally, inferred, unit, chosen, unwatched, idle, repeats, extra } = summary;
    const passed = Object.values(tally).reduce((rest, number) => rest - number, sessions);
    const fails = tally.failed > 0 || (flags.complete && tally.incomplete > 0);
    const ok = !fails && tally.undecided === 0;
    const { warnings } = this;
    const ofMessages = unit === "message" && { protocols: chosen, unwatched, idle, repeats };
    const { unknown, unchecked, ...released } = tally;
    const counts = unit === "message" ? tally : released;
    if (flags.json)
      output.json({
        ok,
        sessions,
        records,
        passed,
        ...counts,
        warnings,
        ...(inferred.length > 0 && { inferred }),
        ...ofMessages,
        ...extra,
      });
    else output.line(this.totalLine(summary, passed));
    const rest = (number: number, standing: string, outcome?: "skipped"): TestCase[] =>
      number > 0 ? [{ name: `${count(number, "session")} ${standing}`, outcome, lines: [standing] }] : [];
    this.writeJUnit([
      ...rest(passed, "in order"),
      ...rest(unknown, "with a lost span or a new status", "skipped"),
      ...rest(unchecked, "that no slice watches", "skipped"),
    ]);
    if (fails) return EXIT.fault;
    return ok && !output.closed.aborted ? EXIT.ok : EXIT.noVerdict;
  }

  /** The recordings could not be judged. */
  refuse(errors: readonly Notice[]): void {
    const { flags, output } = this.invocation;
    if (flags.json) output.json({ ok: false, errors });
    const lines = errors.map(({ at, message }) => `${at}: error: ${message}`);
    this.writeJUnit([{ name: "reading the recordings", outcome: "error", lines }]);
  }

  private totalLine(
    { sessions, records, unit, tally, chosen, inferred, unwatched, idle, repeats }: Summary,
    passed: number,
  ): string {
    const standings = Object.entries({ ok: passed, ...tally }).filter(([, number]) => number > 0);
    const notes = [
      unit === "message" && this.warned > 0 && count(this.warned, "warning"),
      repeats > 0 && `${count(repeats, "repeat")} not shown`,
      tally.unknown > 0 && "unknown means that a span is lost or a status is new",
      unwatched > 0 && `no slice watches ${count(unwatched, "message")}`,
      idle.length > 0 && `no message reached ${truncate(idle.join(", "), SHOWN_LENGTH)}`,
      chosen.length > 0 && `checked as ${chosen.join(", ")}`,
      inferred.length > 0 && `inferred: ${truncate(inferred.join(", "), SHOWN_LENGTH)}`,
    ].filter(Boolean);
    const outcome = standings.map(([word, number]) => `${grouped(number)} ${word}`).join(", ");
    return `${count(sessions, "session")}, ${count(records, unit)}: ${outcome}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`;
  }

  private writeJUnit(others: readonly TestCase[]): void {
    const { junit } = this.invocation.flags;
    if (junit === undefined) return;
    const cases = [...this.cases].map(([session, known]) => ({
      name: `session ${session ?? "with no name"}`,
      ...known,
    }));
    const notes = this.warnings.flatMap((warning) => [warningLine(warning), ...ruleLines(warning)]);
    replaceFile(junit, [exportJUnit(this.title, [...cases, ...others], notes)]);
  }
}
