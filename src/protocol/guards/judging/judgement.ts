// The conditions of implementability leave guards out. Here the guards have their say.
import type { GlobalDeclaration } from "../../../language/index.js";
import { type Diagnostic, warning } from "../../../support/index.js";
import type { Fault, Protocol, Rejection } from "../../protocol.js";
import { Solver } from "../../solver/z3.js";
import { flowOf } from "../flow.js";
import type { Flow } from "../points.js";
import { counterexampleOf, type Parties } from "./showing.js";
import { type GuardFinding, judgeRoles, judgeValues } from "./verdict.js";

interface Judged {
  readonly protocol: Protocol | null;
  readonly rejection: Rejection | null;
  readonly parties?: Parties;
}

export interface GuardJudgement extends Judged {
  /** The errors that are not about implementability. */
  readonly errors: readonly Diagnostic[];
  /** Warnings of what could not be decided. With any, only `errors` can reject the protocol. */
  readonly doubts: readonly Diagnostic[];
}

/** Lifts a rejection that the guards make void. Without a rejection it does nothing, so no solver is loaded. */
export function reconsidered(declaration: GlobalDeclaration, judged: Judged): GuardJudgement {
  const { protocol, rejection } = judged;
  const flow = rejection && flowOf(declaration);
  const isAboutRuns = ({ condition }: Fault): boolean =>
    condition !== "no-empty-loop" && condition !== "one-payload-per-label";
  if (!flow || !rejection?.faults.every(isAboutRuns)) return { ...judged, errors: [], doubts: [] };
  const suspects = new Set(rejection.faults.flatMap(({ role }) => role?.name ?? []));
  const { faults, doubts } = judgeRoles(flow, [...suspects], suspects);
  if (faults.length > 0) return rejecting(protocol, confirmed(protocol ?? judged.parties, rejection, faults));
  const obstacle = doubts.length > 0 ? null : obstacleTo(flow, judged);
  if (doubts.length > 0 || obstacle) return { ...judged, errors: [], doubts: obstacle ? [obstacle] : doubts };
  return rejecting(protocol, null);
}

/** All that `check` says of a protocol's guards. */
export function judgeGuards(declaration: GlobalDeclaration, judged: Judged): GuardJudgement {
  const flow = declaration.locals ? null : flowOf(declaration);
  if (!flow) return { ...judged, errors: [], doubts: [] };
  const values = judgeValues(flow);
  const errors = values.faults.map(({ diagnostic }) => diagnostic);
  const first = reconsidered(declaration, judged);
  const { protocol } = first;
  if (!protocol || first.rejection) return { ...first, errors };
  const judgedAlready = new Set(judged.rejection?.faults.map(({ role }) => role));
  const others = protocol.roles.filter((role) => !judgedAlready.has(role)).map(({ name }) => name);
  const { faults, doubts } = judgeRoles(flow, others, new Set());
  if (faults.length > 0) return { protocol, rejection: rejectionOf(protocol, faults), errors, doubts: [] };
  // Both judgements may give up for the one reason.
  const distinct = new Map(
    [...values.doubts, ...doubts].map((each) => [`${each.span.start} ${each.message}`, each]),
  );
  return { ...first, errors, doubts: errors.length > 0 ? [] : [...distinct.values()] };
}

/** How many milliseconds the solver gets for each kind of question while someone waits for the screen. */
const GLANCE = 1500;

/** What a short search finds against the guards of a protocol whose labels are sound. */
export function rejectionByGuards(protocol: Protocol): Rejection | null {
  const flow = protocol.local ? undefined : protocol.roles[0]?.knowledge?.view.flow;
  if (!flow) return null;
  const roles = protocol.roles.map(({ name }) => name);
  const values = judgeValues(flow, new Solver(GLANCE));
  const { faults } =
    values.faults.length > 0 ? values : judgeRoles(flow, roles, new Set(), new Solver(GLANCE));
  return faults.length > 0 ? rejectionOf(protocol, faults) : null;
}

function rejectionOf(protocol: Protocol, findings: readonly GuardFinding[]): Rejection {
  const faults = findings.map(
    ({ diagnostic, breach, showing }): Fault => ({
      condition: breach?.condition ?? "send-validity",
      role: protocol.roles.find(({ name }) => name === (breach ?? showing)?.role) ?? null,
      diagnostic,
    }),
  );
  return { faults, run: counterexampleOf(protocol, findings.find(({ showing }) => showing)?.showing) };
}

/** Others already hold the protocol, so it is changed in place. */
function rejecting(protocol: Protocol | null, rejection: Rejection | null): GuardJudgement {
  return { protocol: protocol && Object.assign(protocol, { rejection }), rejection, errors: [], doubts: [] };
}

/** Where no guard has a part in a fault, it keeps its words and its run. */
function confirmed(
  parties: Parties | undefined,
  { faults, run }: Rejection,
  findings: readonly GuardFinding[],
): Rejection {
  const kept = faults.flatMap((fault): Fault[] => {
    const finding = findings.find(({ breach }) => breach?.role === fault.role?.name);
    if (!finding?.breach) return [];
    return [
      finding.meetsGuards
        ? { ...fault, condition: finding.breach.condition, diagnostic: finding.diagnostic }
        : fault,
    ];
  });
  const isPlain = kept.length === faults.length && kept.every((fault) => faults.includes(fault));
  return {
    faults: kept,
    run:
      isPlain && !run?.acts.some(({ guard }) => guard)
        ? run
        : parties
          ? counterexampleOf(parties, findings[0]?.showing)
          : null,
  };
}

/** Why a protocol that the solver has cleared still cannot be accepted. */
function obstacleTo({ points }: Flow, { protocol, rejection }: Judged): Diagnostic | null {
  if (protocol && !points.some(({ kind }) => kind === "par")) return null;
  const { diagnostic } = (rejection as Rejection).faults[0] as Fault;
  const hint = protocol
    ? "they do if the arms of each par run one after the other, which is all that the solver follows"
    : "they seem to, but a local type cannot let values decide whether a role sends or waits: tell it with a label";
  return warning(
    "undecided",
    `could not decide whether the guards rule this out: ${diagnostic.message}`,
    diagnostic.span,
    hint,
  );
}
