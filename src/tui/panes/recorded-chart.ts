// A recording as a sequence chart. It is whole wherever the cursor is: what has not happened yet is faint.
import { basename } from "node:path";
import { isForward, type Site, type Step } from "../../engine/index.js";
import {
  blamesMessage,
  eventOfRecorded,
  type Finding,
  type Incident,
  type RecordedMessage,
  type Recording,
  recordedOf,
  sendNameOf,
  showDuration,
} from "../../history/index.js";
import { finish, grouped } from "../../support/index.js";
import { type Line, restyled } from "../text.js";
import { roleStyle, type Style, theme } from "../theme.js";
import { Lifelines } from "./lifelines.js";
import { type Content, type Room, type Row, type Scene, shownMessage } from "./pane.js";
import { contentLine, faint, filterNote, joinedNotes } from "./pieces.js";

const TIME_WIDTH = 9;
const TIMES_FROM = 56;
const INCIDENTS_A_ROW = 3;

export function findingStyle({ severity }: Finding): Style {
  return severity === "error" ? theme.bad : theme.notice;
}

/** The file is named in the header, so a place in it is just its line. */
export function sentenceOf({ sentence }: Pick<Finding, "sentence">, { files }: Recording): string {
  return files.reduce(
    (text, file) => text.replaceAll(`${file}:`, files.length > 1 ? `${basename(file)}:` : "line "),
    sentence,
  );
}

export function findingSign({ severity }: Finding): string {
  return severity === "error" ? "✗" : "!";
}

/** Those that come just after that many messages. */
function incidentsAt(recording: Recording, position: number): Line[] {
  const { incidents, messages } = recording;
  let [low, high] = [0, incidents.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((incidents[middle] as Incident).position < position) low = middle + 1;
    else high = middle;
  }
  const own = incidents.slice(low, low + INCIDENTS_A_ROW + 1).filter((one) => one.position === position);
  const findings = recording.findingsAt(messages[position - 1]).filter((one) => !blamesMessage(one));
  const line = (text: string, finding: Finding | undefined): Line => [
    finding ? [`  ${findingSign(finding)} ${text}`, findingStyle(finding)] : [`  · ${text}`, theme.notice],
  ];
  const unplaced = findings.filter(({ at }) => !own.some((one) => one.at === at)).slice(0, 1);
  return [
    ...own.map(({ text, at }, index) =>
      line(
        index < INCIDENTS_A_ROW ? text : "and more",
        findings.find((one) => one.at === at),
      ),
    ),
    ...unplaced.map((finding) => line(sentenceOf(finding, recording), finding)),
  ];
}

export function recordedChart(scene: Scene, room: Room, recording: Recording): Content {
  const { run, filter } = scene;
  const { timeline, configuration, system } = run;
  const { messages } = recording;
  const first = timeline.branch.root;
  const sendOf = (message: RecordedMessage): Step => first.stepAt(eventOfRecorded(timeline, message) ?? 1);
  const endsOf = (message: RecordedMessage): Site[] => {
    const pair = sendOf(message).transition?.pair;
    return pair
      ? [pair.from, pair.to].map((role) => system.sites.find((site) => site.role === role) as Site)
      : [];
  };
  const shown = shownMessage(scene, room);
  const current = shown?.kind === "message" ? shown : undefined;
  const conflicting = current ? recording.findingsAt(current).map(({ earlier }) => earlier) : [];
  const origin = messages[0]?.time;
  const margin = origin !== undefined && room.width >= TIMES_FROM ? TIME_WIDTH : 0;
  const sites = system.sites.toSorted((a, b) => a.role.index - b.role.index);
  const chart = new Lifelines(run, room, room.width - margin, sites, current ? endsOf(current) : []);
  const rowOf = (message: RecordedMessage): Row => {
    const [from, to] = endsOf(message) as [Site, Site];
    const findings = recording.findingsAt(message).filter(blamesMessage);
    const worst = findings.find(({ severity }) => severity === "error") ?? findings[0];
    const target = sendNameOf(timeline, configuration, message);
    const [name = "", ...gist] = contentLine(run, message, room.width);
    const text: Line = worst
      ? [[`${findingSign(worst)} `, findingStyle(worst)], ...restyled([name], findingStyle(worst)), ...gist]
      : [[conflicting.includes(message) ? "● " : "", theme.notice], name, ...gist];
    const style = worst ? findingStyle(worst) : roleStyle(system, from.role.name);
    const arrow = chart.arrow({ from, to, text, style, stroke: message.givenUp ? "╌" : "─" });
    const time = message.time === undefined ? "" : showDuration(message.time - (origin ?? 0));
    const sentences = findings.map((one): Line => [[`  ${sentenceOf(one, recording)}`, findingStyle(one)]]);
    return {
      line: [
        [margin > 0 ? `${time.padStart(margin - 1)} ` : "", theme.dim],
        ...(target || worst ? arrow : restyled(arrow, theme.dim)),
      ],
      below: [...(room.zoomed ? sentences : []), ...incidentsAt(recording, message.index + 1)],
      message,
      target,
      changed: message === scene.message,
    };
  };
  const common = {
    title: "Chart",
    header: [" ".repeat(margin), ...chart.header()],
    panning: chart.panning,
    isOfEvents: true,
  };
  if (!filter) {
    const start = (): Row => ({
      line: [" ".repeat(margin), ...chart.between()],
      below: incidentsAt(recording, 0),
    });
    const at = (index: number): Row | undefined =>
      index === 0 ? start() : messages[index - 1] && rowOf(messages[index - 1] as RecordedMessage);
    const rows = { length: messages.length + 1, at };
    return { ...common, note: joinedNotes(chart.note), rows, follow: current ? current.index + 1 : 0 };
  }
  const events = finish(filter.sends.update(first));
  const at = (index: number): Row | undefined => {
    const { rule, transition } =
      index < events.length ? first.stepAt(events.at(index)) : ({} as Partial<Step>);
    const message = rule && isForward(rule) && transition ? recordedOf({ transition }) : undefined;
    return message && rowOf(message);
  };
  return {
    ...common,
    note: joinedNotes(
      chart.note,
      filterNote(filter.text, `${grouped(events.length)} of ${grouped(messages.length)}`),
    ),
    rows: events.length > 0 ? { length: events.length, at } : [faint("no message passes the filter")],
    follow: Math.max(0, events.countUpTo((current && eventOfRecorded(timeline, current)) ?? 0) - 1),
  };
}
