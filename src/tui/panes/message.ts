// One message in full: what is wrong with it, when and where it was sent, its other half, and its values.
import { basename } from "node:path";
import {
  actionName,
  bindingsOf,
  isPending,
  placeOfCode,
  type Send,
  toJson,
  valuesOf,
} from "../../engine/index.js";
import {
  atOf,
  blamesMessage,
  type Finding,
  type RecordedMessage,
  type Recording,
  recordingOf,
  sendNameOf,
  showCall,
  showDuration,
  sourceLineOf,
} from "../../history/index.js";
import { grouped, isObject, type Json, stringifyJson, truncate } from "../../support/index.js";
import type { AnyMessage } from "../look.js";
import { linksOf } from "../message-links.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import { jsonRows, membersOf } from "./json-rows.js";
import { type Content, joined, type Room, type Row, type Scene, shownMessage } from "./pane.js";
import { faint, messageLine, partiesLine } from "./pieces.js";
import { findingSign, findingStyle, sentenceOf } from "./recorded-chart.js";

const LABEL_WIDTH = 9;

/** As JSON, for the clipboard. */
export function messageText(message: AnyMessage): string {
  if (message.kind === "message") return stringifyJson(message.payload, 2);
  const { pair, label } = message.transition;
  return stringifyJson(
    { from: pair.from.name, to: pair.to.name, label, values: valuesOf(message).map(toJson) },
    2,
  );
}

function fact(label: string, line: Line, more: Partial<Row> = {}): Row {
  return { line: [[label.padEnd(LABEL_WIDTH), theme.dim], ...line], lines: 2, indent: LABEL_WIDTH, ...more };
}

export function messagePane(scene: Scene, room: Room): Content {
  const message = shownMessage(scene, room);
  const recording = recordingOf(scene.run.system);
  if (message?.kind === "send") return sentContent(scene, room, message);
  if (message && recording) return recordedContent(scene, room, recording, message);
  return { title: "Message", rows: [faint("select a message to see it here")], follow: 0 };
}

function sentContent({ run }: Scene, room: Room, message: Send): Content {
  const at = placeOfCode(message.code);
  const values = valuesOf(message).map(toJson);
  const { receipt, request, reply } = linksOf(run.configuration, message);
  const variables = receipt?.code.origin.kind === "term" ? bindingsOf(receipt) : [];
  const link = (label: string, other: Send | undefined): Row[] =>
    other ? [fact(label, messageLine(run, other, room.width), { action: other, isTravel: true })] : [];
  const fate: Row[] = receipt
    ? [
        fact("received", [actionName(receipt)], {
          action: receipt,
          isTravel: true,
          at: placeOfCode(receipt.code),
        }),
      ]
    : isPending(run.configuration, message)
      ? [fact("received", [["not yet", theme.notice]])]
      : [];
  const [lone] = values;
  const roots: (readonly [string, Json])[] =
    values.length === 1 && isObject(lone)
      ? membersOf(lone as Json)
      : values.map((value, index) => [
          message.transition.names?.[index]?.name ??
            variables[index]?.[0] ??
            (values.length === 1 ? "value" : `value ${index + 1}`),
          value,
        ]);
  const facts: Row[] = [
    { line: messageLine(run, message, room.width), action: message, isTravel: true, guides: "" },
    fact("sent as", [actionName(message)], { action: message, isTravel: true }),
    ...fate,
    ...link("answers", request),
    ...link("reply", reply),
    fact("from", [basename(at)], { at }),
    fact("", [[truncate(sourceLineOf(message.code), 400), theme.dim]], { at }),
  ];
  return { title: "Message", rows: joined([facts, jsonRows(roots, room)]), follow: 0 };
}

/** Another message, which enter goes to. */
function linkRow(label: string, other: RecordedMessage, recording: Recording): Row {
  const line: Line = [showCall(other, recording), [`  line ${other.line}`, theme.dim]];
  return fact(label, line, { message: other, isTravel: true });
}

function clockTime(time: number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : date.toISOString().replace("T", " ");
}

function recordedContent(
  { run }: Scene,
  room: Room,
  recording: Recording,
  message: RecordedMessage,
): Content {
  const { timeline, configuration } = run;
  const { part, time, payload } = message;
  const other = recording.requestOf(message) ?? recording.replyTo(message);
  const latency = recording.latencyOf(message);
  const title: Line = [...partiesLine(run, message), "  ", [showCall(message, recording), theme.strong]];
  const findings = recording.findingsAt(message);
  const findingRows = (finding: Finding): (Row | false)[] => [
    {
      line: [[`${findingSign(finding)} ${sentenceOf(finding, recording)}`, findingStyle(finding)]],
      at: finding.at,
      lines: 12,
      indent: 2,
    },
    finding.earlier !== undefined && linkRow("earlier", finding.earlier, recording),
  ];
  const following = findings.filter((one) => !blamesMessage(one));
  const facts: (Row | false)[] = [
    ...following.flatMap(findingRows),
    following.length > 0 && faint("The last message before that is not at fault:"),
    {
      line: title,
      lines: 2,
      indent: 2,
      message,
      target: sendNameOf(timeline, configuration, message),
      isTravel: true,
    },
    ...findings.filter(blamesMessage).flatMap(findingRows),
    other
      ? linkRow(other.part, other, recording)
      : part !== "notification" &&
        fact(part === "reply" ? "request" : "reply", [["none recorded", theme.notice]]),
    latency !== undefined && fact("latency", [showDuration(latency)]),
    time !== undefined && fact("time", [clockTime(time)]),
    fact("at", [basename(atOf(message))], { at: atOf(message) }),
  ];
  return {
    title: "Message",
    note: [[`message ${grouped(message.index + 1)} of ${grouped(recording.messages.length)}`, theme.dim]],
    rows: joined([facts.filter((row) => row !== false), jsonRows(membersOf(payload), room)]),
    follow: 0,
  };
}
