// The present run as a sequence chart.

import {
  type Action,
  actionsNewestFirst,
  isForking,
  isMarked,
  isPending,
  messageOf,
  peerSite,
  type Send,
  type Site,
  sessionOf,
  valuesOf,
} from "../../engine/index.js";
import { describeAction, recordingOf } from "../../history/index.js";
import { finish, grouped } from "../../support/index.js";
import type { Line } from "../text.js";
import { roleStyle, theme } from "../theme.js";
import { Lifelines } from "./lifelines.js";
import { type Content, deferred, firstOf, type Room, type Row, type Scene } from "./pane.js";
import { contentLine, faint, filterNote, joinedNotes } from "./pieces.js";
import { recordedChart } from "./recorded-chart.js";
import { remarksOn, settledPiece } from "./restraints.js";

const RECENT = { plain: 200, focused: 5000 };

export function chartPane(scene: Scene, room: Room): Content {
  const { run, outcome, filter } = scene;
  const { configuration } = run;
  const recording = recordingOf(run.system);
  if (recording) return recordedChart(scene, room, recording);
  const most = room.focused || room.zoomed ? RECENT.focused : RECENT.plain;
  const matches = filter && finish(filter.messages.update(configuration));
  const actions = firstOf<Action>(matches?.newestFirst() ?? actionsNewestFirst(configuration), most);
  const selected = room.look.message?.kind === "send" ? room.look.message : actions[0];
  const sites = configuration.sessions.flatMap((session) => session.sites);
  const chart = new Lifelines(run, room, room.width, sites, selected ? endsOf(scene, selected) : []);
  actions.reverse();
  const earlier: Row = { ...faint("… enter travels to earlier actions"), action: actions[0], isTravel: true };
  const makers: (() => Row)[] = actions.length === most ? [() => earlier] : [];
  for (const [index, action] of actions.entries()) {
    const next = actions[index + 1];
    if (action.kind === "send") {
      // A send and a receipt with nothing between them are one arrow; otherwise each has its own row.
      const receipt = next?.kind === "receipt" && next.message === action ? next : null;
      const isWhole = receipt !== null || (filter !== null && !isPending(configuration, action));
      makers.push(() => arrowRow(scene, chart, action, receipt ?? action, isWhole ? undefined : "sent"));
    } else if (action.kind !== "receipt") makers.push(() => internalRow(scene, room, chart, action));
    else if (actions[index - 1] !== action.message)
      makers.push(() => arrowRow(scene, chart, action.message, action, "received"));
  }
  for (const { location, kind, at } of outcome.problems.slice(0, 20))
    makers.push(() => ({
      line: chart.beside(location.site, [[`✗ ${kind}`, theme.bad]]),
      at,
      command: "why",
    }));
  if (sites.length === 0) makers.push(() => faint("no session yet"));
  const total = grouped(configuration.received + configuration.pending);
  return {
    title: "Chart",
    note: joinedNotes(
      chart.note,
      filter && matches ? filterNote(filter.text, `${grouped(matches.count)} of ${total}`) : [],
    ),
    header: chart.header(),
    rows: deferred(makers),
    follow: makers.length - 1,
    panning: chart.panning,
    isOfEvents: true,
  };
}

function endsOf({ run }: Scene, action: Action): [Site, Site] {
  const message = messageOf(action);
  if (!message) return [action.site, action.site];
  const session = sessionOf(run.configuration, message);
  return [session.sites[message.transition.pair.from.index] as Site, peerSite(session, message.transition)];
}

function internalRow({ touched }: Scene, { look }: Room, chart: Lifelines, action: Action): Row {
  const word = action.kind !== "Beta" ? action.kind.toLowerCase() : look.notation ? "κ" : "run";
  const text = (action.kind === "If" || isForking(action)) && !look.notation ? "" : `${word} `;
  return {
    line: chart.beside(action.site, [[text + describeAction(action, 60), theme.dim]]),
    action,
    changed: touched.includes(action),
  };
}

function arrowRow(
  scene: Scene,
  chart: Lifelines,
  message: Send,
  last: Action,
  half?: "sent" | "received",
): Row {
  const { run, touched } = scene;
  const { configuration } = run;
  const [from, to] = endsOf(scene, message);
  const delegate = [half !== "received" && message, last].find(
    (one) => one && one.location.site !== one.site,
  );
  const isInFlight = half === "sent" && isPending(configuration, message);
  const text: Line = [
    settledPiece(scene, half === "received" ? last : message),
    isMarked(configuration, last) ? ["◆ ", theme.backward] : [isInFlight ? "⋆ " : "", theme.cursor],
    [delegate ? `[${delegate.location.name}] ` : "", theme.dim],
    ...contentLine(run, message, 200),
    ...remarksOn(scene, half === "received" ? null : message),
  ];
  const carriesCode = valuesOf(message).some(
    (value) => typeof value === "object" && value?.kind === "closure",
  );
  const stroke = half ? "╌" : carriesCode ? "═" : "─";
  return {
    line: chart.arrow({ from, to, text, stroke, half, style: roleStyle(run.system, from.role.name) }),
    action: half === "received" ? last : message,
    message,
    changed: touched.some((action) => messageOf(action) === message),
  };
}
