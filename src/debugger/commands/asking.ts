// `why`: where a problem, an action or a value came from.

import {
  type Action,
  actionName,
  actionsNewestFirst,
  findThread,
  messageOf,
  placeOfCode,
  ruleOf,
} from "../../engine/index.js";
import {
  describeAction,
  eventOfRecorded,
  type Finding,
  type RecordedMessage,
  recordedOf,
  recordingOf,
  showCall,
  sourceLineOf,
  splitWords,
  type WhyQuestion,
  whyAction,
  whyProblems,
  whyVariable,
} from "../../history/index.js";
import { causalPast } from "../../reversal/index.js";
import { grouped, truncate } from "../../support/index.js";
import { actionSet } from "../action-set.js";
import { locationNamed } from "../conditions.js";
import type { Debugger } from "../debugger.js";
import type { Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import type { Explained, Explanation, Wait } from "../why/explanation.js";
import { programRows } from "../why/program.js";
import { findingsNear, trafficRows } from "../why/traffic.js";
import type { Command } from "./command.js";
import { targetNames, targetOf } from "./targets.js";

const SOURCE_LENGTH = 120;

type Asked = { readonly subject: string } & (
  | { readonly question: WhyQuestion; readonly waits: readonly Wait[] }
  | { readonly message: RecordedMessage | undefined; readonly findings: readonly Finding[] }
);

function askedOfPresent(run: Debugger): Asked {
  const recording = recordingOf(run.system);
  const findings = recording ? findingsNear(run, recording) : [];
  const [finding] = findings;
  if (finding)
    return {
      subject: finding.severity === "error" ? "the fault" : "the warning",
      message: finding.message,
      findings,
    };
  const { status, problems } = run.outcome;
  if (problems.length === 0) {
    const [newest] = actionsNewestFirst(run.configuration);
    if (newest) return askedOfAction(run, newest);
    throw new CommandError("there is no problem here, and no action has been taken yet");
  }
  const waits = problems.flatMap(({ location, awaited }) =>
    awaited ? { thread: location.name, for: awaited } : [],
  );
  return { subject: `the ${status}`, question: whyProblems(run.configuration, problems), waits };
}

function askedOf(run: Debugger, text: string): Asked {
  const { configuration, system } = run;
  if (text === "") return askedOfPresent(run);
  const [word, owner, name, ...extra] = splitWords(text);
  if (word === "var" && owner && name && extra.length === 0) {
    const thread = findThread(configuration, locationNamed(system, owner));
    const question = thread && whyVariable(configuration, thread, name);
    if (question) return { subject: `${thread.location.name}.${name}`, question, waits: [] };
  }
  return askedOfAction(run, targetOf(run, text));
}

function askedOfAction({ configuration, system }: Debugger, action: Action): Asked {
  const recording = recordingOf(system);
  const sent = messageOf(action);
  const message = recording && sent && recordedOf(sent);
  if (message)
    return { subject: showCall(message, recording), message, findings: recording.findingsAt(message) };
  return { subject: actionName(action), question: whyAction(configuration, action), waits: [] };
}

function* answerOf(run: Debugger, asked: Asked): Task<Omit<Explained, "alternative">> {
  const { subject } = asked;
  const recording = recordingOf(run.system);
  if (!("question" in asked)) {
    if (!recording) throw new CommandError("there is no recording");
    const { causes, subjects } = trafficRows(run, recording, asked.findings, asked.message);
    return { subjects, explanation: { kind: "why", subject, branch: 1, causes, waits: [], before: null } };
  }
  const { question, waits } = asked;
  const following = question.answer();
  let next = following.next();
  for (; !next.done; next = following.next()) yield `followed ${grouped(next.value)} steps back`;
  const { causes, subjects } = yield* programRows(run, next.value);
  const past = causalPast(run.configuration, question.ends);
  yield;
  const before = actionSet(past.actions);
  const explanation: Explanation = {
    kind: "why",
    subject,
    branch: run.timeline.branch.id,
    causes,
    waits,
    before,
  };
  return { subjects, explanation };
}

/** A recorded message may lie ahead of the cursor, so its past is read off the state in which it was sent. */
function pastOf({ configuration, timeline }: Debugger, asked: Asked): ReturnType<typeof causalPast> {
  if ("question" in asked) return causalPast(configuration, asked.question.ends);
  const event = asked.message && eventOfRecorded(timeline, asked.message);
  const sent = timeline.branches[0]?.momentAt(event ?? 0).configuration ?? configuration;
  const send = sent.newest && sent.newest.kind !== "Init" && messageOf(sent.newest);
  return causalPast(sent, send ? [send] : []);
}

function listed(action: Action) {
  const { code } = action;
  const source = truncate(sourceLineOf(code), SOURCE_LENGTH);
  return {
    name: actionName(action),
    rule: ruleOf(action),
    summary: describeAction(action),
    at: placeOfCode(code),
    source,
  };
}

function* why(shell: Shell, line: string): Task {
  const { run, reporter } = shell;
  const [, all, text = ""] = /^(all(?:\s+|$))?(.*)$/s.exec(line) ?? [];
  const asked = askedOf(run, text);
  if (all) {
    const { subject } = asked;
    const past = pastOf(run, asked);
    if (reporter.past) reporter.past({ ...past, subject, alternative: `why ${text}` }, run);
    else
      shell.report({
        kind: "why-all",
        subject,
        ...actionSet(past.actions),
        actions: past.actions.map(listed).reverse(),
      });
    return;
  }
  const answer = yield* answerOf(run, asked);
  if (reporter.answer) reporter.answer({ ...answer, alternative: `why all ${text}` }, run);
  else shell.report(answer.explanation);
}

export const askingCommands: Command[] = [
  {
    name: "why",
    forms: [
      ["why", "explains the present problem, or else the newest action: its values, and where each was made"],
      ["why L#n", "does so for an action; var L NAME, choice and last work too"],
      ["why all [L#n]", "lists every action that it depends on"],
    ],
    execute: why,
    completions: ({ run }) => ["all", ...targetNames(run)],
  },
];
