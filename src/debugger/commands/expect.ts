import {
  type Configuration,
  digest,
  isStable,
  isWaiting,
  monitorOf,
  type Site,
  type Step,
  showValue,
  stepName,
  toJson,
  type Value,
} from "../../engine/index.js";
import { compare, firstWord, parseLiterals, recordingOf, storeNewestFirst } from "../../history/index.js";
import { sameJson } from "../../support/index.js";
import type { Debugger } from "../debugger.js";
import { CommandError } from "../task.js";
import { type Command, noArguments, oneOf, splitWord, wholeNumberIn } from "./command.js";
import { enabledNames, stepNameOf, stepsOrRefusal } from "./stepping.js";
import { positionOf } from "./travel.js";

/** What was found instead, or null if the expectation holds. */
type Expectation = (run: Debugger, text: string) => string | null;

const STATUSES = ["running", "done", "violation", "deadlock", "exhausted"] as const;
const ORDERS = ["exact", "swap", "async", "outside"] as const;

function stability(word: "stable" | "unstable"): Expectation {
  return ({ configuration }, text) => {
    noArguments(`expect ${word}`, text);
    if (isStable(configuration) === (word === "stable")) return null;
    return word === "stable"
      ? `unstable, with ${configuration.pending} in flight and ${configuration.marks} marked`
      : "stable";
  };
}

function length(what: string, field: "received" | "pending"): Expectation {
  return ({ configuration }, text) =>
    configuration[field] === wholeNumberIn(text, `the ${what}`) ? null : `${what} ${configuration[field]}`;
}

function stored(configuration: Configuration, site: Site, variable: string): Value | undefined {
  if (isWaiting(configuration, site)) return undefined;
  for (const { name, value } of storeNewestFirst(monitorOf(configuration, site)))
    if (name === variable) return value;
  return undefined;
}

const EXPECTATIONS = new Map<string, Expectation>(
  Object.entries({
    status({ outcome: { status, problems } }, text) {
      if (status === oneOf(text, STATUSES, "the status")) return null;
      return `status ${status}${problems[0] ? `: ${problems[0].at}: ${problems[0].message}` : ""}`;
    },
    stable: stability("stable"),
    unstable: stability("unstable"),
    same(run, text) {
      const { branch, event } = positionOf(run, text);
      const [here, there] = [digest(run.configuration), digest(branch.momentAt(event).configuration)];
      return here === there ? null : `digest ${here}, where ${text} has ${there}`;
    },
    enabled(run, text) {
      const found = stepsOrRefusal(run, stepNameOf(run, text));
      return typeof found === "string" ? `it disabled: ${found}` : null;
    },
    disabled(run, text) {
      const found = stepsOrRefusal(run, stepNameOf(run, text));
      return typeof found === "string" ? null : `${stepName(found[0] as Step)} enabled`;
    },
    history: length("history", "received"),
    pending: length("pending", "pending"),
    store({ configuration, system }, text) {
      const [owner, rest] = firstWord(text);
      const [variable, value] = firstWord(rest);
      const [wanted, ...extra] = parseLiterals(value) ?? [];
      if (wanted === undefined || extra.length > 0)
        throw new CommandError(`write expect store ROLE VAR VALUE, with a value such as 1 or "text"`);
      // With several sessions a role has several monitors; a location names just one.
      const playing = system.sites.filter((site) => site.role.name === owner);
      const sites = playing.length > 0 ? playing : system.sites.filter((site) => site.name === owner);
      if (sites.length === 0) throw new CommandError(`there is no role or location "${owner}"`);
      const found = sites.flatMap((site) => stored(configuration, site, variable) ?? []);
      if (found.some((value) => sameJson(toJson(value), toJson(wanted)))) return null;
      return (
        found.map((value) => showValue(value, 200)).join(" and ") || `no ${variable} in the store of ${owner}`
      );
    },
    faults({ system }, text) {
      const faults = recordingOf(system)?.findings.filter(({ severity }) => severity === "error");
      if (!faults) throw new CommandError("only a recording has faults; see expect status");
      if (faults.length === wholeNumberIn(text, "the number of faults")) return null;
      return `${faults.length}${faults[0] ? `: ${faults[0].at}: ${faults[0].sentence}` : ""}`;
    },
    order({ timeline: { lastMove } }, text) {
      const order = lastMove && compare(lastMove).order;
      if (order === oneOf(text, ORDERS, "the order")) return null;
      return order ? `order ${order}` : "that the last event has no global transition";
    },
  } satisfies Record<string, Expectation>),
);

export const expectCommand: Command = {
  name: "expect",
  forms: [
    ["expect status S", "fails unless the status is running, done, violation, deadlock or exhausted"],
    ["expect stable, expect unstable", "fails unless nothing, or something, is in flight or marked"],
    ["expect same EVENT", "fails unless the state is the same as at that bookmark or event"],
    [
      "expect enabled STEP, expect disabled STEP",
      "fails unless the present mode offers the step, or does not",
    ],
    ["expect history N, expect pending N", "fails unless that many messages are received, or in flight"],
    [
      "expect store ROLE VAR VALUE",
      "fails unless the newest binding of VAR in that monitor's store is VALUE",
    ],
    ["expect faults N", "fails unless this branch's recording, or its play, has that many faults"],
    ["expect order O", "fails unless the last event's order is exact, swap, async or outside, as given"],
  ],
  execute({ run }, text) {
    const [word, rest] = splitWord(text);
    const expectation = EXPECTATIONS.get(
      oneOf(word, [...EXPECTATIONS.keys()], "what to expect"),
    ) as Expectation;
    const found = expectation(run, rest);
    if (found !== null) throw new CommandError(`expected ${text}, but found ${found}`);
  },
  completions: (shell) => [
    ...EXPECTATIONS.keys(),
    ...STATUSES.map((status) => `status ${status}`),
    ...ORDERS.map((order) => `order ${order}`),
    ...[...shell.run.timeline.marks.keys()].map((name) => `same ${name}`),
    ...enabledNames(shell).map((name) => `enabled ${name}`),
  ],
};
