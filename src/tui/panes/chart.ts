// The present run as a sequence chart.

import {
  type Action,
  actionsNewestFirst,
  isMarked,
  isPending,
  messageOf,
  type Send,
  type Site,
  sessionOf,
  showSent,
  valuesOf,
} from "../../engine/index.js";
import { describeAction } from "../../history/index.js";
import { type Line, padded, widthOf } from "../text.js";
import { roleStyle, theme } from "../theme.js";
import { type Content, deferred, firstOf, type Room, type Row, type Scene } from "./pane.js";
import { faint, rolePiece } from "./pieces.js";

const RECENT = { plain: 200, zoomed: 10_000 };
const LANE = { narrowest: 8, widest: 30 };

/** A send and a receipt with nothing between them are one arrow; otherwise each has its own row. */
type Part = "whole" | "sent" | "received";

export function chartPane(scene: Scene, room: Room): Content {
  const { run, outcome } = scene;
  const { configuration } = run;
  const most = room.zoomed ? RECENT.zoomed : RECENT.plain;
  const actions = firstOf(actionsNewestFirst(configuration), most);
  const chart = new Chart(scene, room, actions);
  const makers: (() => Row)[] =
    actions.length === most ? [() => faint("… earlier actions are left out")] : [];
  actions.reverse();
  for (const [index, action] of actions.entries()) {
    const next = actions[index + 1];
    const isWhole = action.kind === "send" && next?.kind === "receipt" && next.message === action;
    if (action.kind === "send")
      makers.push(() => chart.arrow(action, isWhole ? next : action, isWhole ? "whole" : "sent"));
    else if (action.kind !== "receipt") makers.push(() => chart.internal(action));
    else if (actions[index - 1] !== action.message)
      makers.push(() => chart.arrow(action.message, action, "received"));
  }
  for (const { location, kind, message } of outcome.problems.slice(0, 20))
    makers.push(
      () => ({ line: chart.note(location.site, [[`✗ ${kind}`, theme.bad]]) }),
      () => ({ line: [[message, theme.bad]], lines: 3 }),
    );
  makers.push(() =>
    configuration.sessions.length > 0 ? { line: chart.lifelines(0) } : faint("no session yet"),
  );
  return { title: "Chart", header: chart.header(), rows: deferred(makers), follow: makers.length - 1 };
}

class Chart {
  private readonly lanes: readonly Site[];
  private readonly laneWidth: number;

  /** Where not all lifelines fit, those of the newest actions are drawn. */
  constructor(
    private readonly scene: Scene,
    private readonly room: Room,
    newestFirst: readonly Action[],
  ) {
    const all = scene.run.configuration.sessions.flatMap(({ sites }) => sites);
    const busy = newestFirst.flatMap((action) =>
      action.kind === "send" ? [action.site, this.receiverOf(action)] : action.site,
    );
    const kept = new Set(
      [...new Set([...busy, ...all])].slice(0, Math.max(2, Math.floor(room.width / LANE.narrowest))),
    );
    this.lanes = all.filter((site) => kept.has(site));
    const tail = Math.min(12, Math.floor(room.width / (this.lanes.length + 1)));
    this.laneWidth = Math.max(
      4,
      Math.min(LANE.widest, Math.floor((room.width - tail) / Math.max(1, this.lanes.length - 1))),
    );
  }

  header(): Line {
    const title = ({ role, name }: Site): string => (role.name === name ? name : `${role.name} ${name}`);
    return this.lanes
      .map((site) =>
        rolePiece(this.scene.run, site.role, this.room.typesetter.shortened(title(site), this.laneWidth - 1)),
      )
      .flatMap((piece, at) => [
        piece,
        at < this.lanes.length - 1 ? " ".repeat(Math.max(1, this.laneWidth - widthOf(piece[0] ?? ""))) : "",
      ]);
  }

  /** The lifelines from one lane up to another. */
  lifelines(from: number, to = this.lanes.length): Line {
    return this.lanes
      .slice(from, to)
      .map((_, at) => [padded("│", from + at < this.lanes.length - 1 ? this.laneWidth : 1), theme.dim]);
  }

  /** Text beside a lifeline, over those to its right. */
  note(site: Site, text: Line): Line {
    const lane = this.lanes.indexOf(site);
    if (lane < 0) return [rolePiece(this.scene.run, site.role), " ", ...text];
    const width = this.room.typesetter.widthOf(text);
    const covered = Math.floor(width / this.laneWidth) + 1;
    const rest =
      lane + covered < this.lanes.length
        ? [" ".repeat(covered * this.laneWidth - width), ...this.lifelines(lane + covered)]
        : [];
    return [...this.lifelines(0, lane), ...text, ...rest];
  }

  internal(action: Action): Row {
    const { width, typesetter } = this.room;
    const whole = `${action.kind === "Beta" ? "κ" : action.kind.toLowerCase()} ${describeAction(action, 40)}`;
    // A note that wrapped would cut the lifelines.
    const text = typesetter.shortened(whole, width - 2 - this.lanes.indexOf(action.site) * this.laneWidth);
    return {
      line: this.note(action.site, [[`├ ${text}`, theme.dim]]),
      action,
      changed: this.scene.touched.includes(action),
    };
  }

  arrow(message: Send, last: Action, part: Part): Row {
    const { run, touched } = this.scene;
    const { configuration } = run;
    const [from, to] = [this.lanes.indexOf(message.site), this.lanes.indexOf(this.receiverOf(message))];
    const { pair } = message.transition;
    const delegates = [part !== "received" && message, last].flatMap((one) =>
      one && one.location.site !== one.site ? one.location.name : [],
    );
    const remark = isMarked(configuration, last)
      ? "◆ "
      : part === "sent" && isPending(configuration, message)
        ? "⋆ "
        : "";
    const text = `${remark}${delegates[0] ? `[${delegates[0]}] ` : ""}${showSent(message, 200)}`;
    const row = {
      action: part === "received" ? last : message,
      changed: touched.some((action) => messageOf(action) === message),
    };
    if (from < 0 || to < 0)
      return { line: [[`${pair.from.name} → ${pair.to.name} ${text}`, theme.dim]], ...row };
    const [left, right] = [Math.min(from, to), Math.max(from, to)];
    const inner = (right - left) * this.laneWidth - 2;
    const shown = this.room.typesetter.shortened(text, Math.max(1, inner - 2));
    const carriesCode = valuesOf(message).some(
      (value) => typeof value === "object" && value.kind === "closure",
    );
    const stroke = part !== "whole" ? "╌" : carriesCode ? "═" : "─";
    const before = Math.floor((inner - widthOf(shown)) / 2);
    const style = roleStyle(run.system, pair.from.name);
    const tip = part === "sent" ? ["◁", "▷"] : ["◀", "▶"];
    const tail = part === "received" ? "│" : from < to ? "├" : "┤";
    const line: Line = [
      ...this.lifelines(0, left),
      [from < to ? tail : "│", theme.dim],
      [`${from < to ? "" : tip[0]}${stroke.repeat(Math.max(0, before))}`, style],
      shown,
      [`${stroke.repeat(Math.max(0, inner - before - widthOf(shown)))}${from < to ? tip[1] : ""}`, style],
      [padded(from < to ? "│" : tail, right < this.lanes.length - 1 ? this.laneWidth : 1), theme.dim],
      ...this.lifelines(right + 1),
    ];
    return { line, ...row };
  }

  private receiverOf(message: Send): Site {
    return sessionOf(this.scene.run.configuration, message).sites[message.transition.peer.index] as Site;
  }
}
