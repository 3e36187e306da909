// The columns of a sequence chart, and the arrows between them.
import type { Debugger } from "../../debugger/index.js";
import type { Site } from "../../engine/index.js";
import { type Line, type Piece, padded, widthOf } from "../text.js";
import { type Style, theme } from "../theme.js";
import type { Content, Room } from "./pane.js";
import { rolePiece } from "./pieces.js";

const LANE = { narrowest: 8, longestName: 13, widest: 64 };

interface Arrow {
  readonly from: Site;
  readonly to: Site;
  readonly text: Line;
  readonly style: Style;
  readonly stroke: string;
  /** Just the send, with a hollow tip, or just the receipt, with no tail. */
  readonly half?: "sent" | "received";
}

function roleOf({ role }: Site): string {
  return role.name;
}

function fullTitle({ role, name }: Site): string {
  return role.name === name ? name : `${role.name} ${name}`;
}

export class Lifelines {
  private readonly lanes: readonly Site[];
  private readonly laneWidth: number;
  private readonly first: number;
  private readonly titleOf: (site: Site) => string;
  /** Those that the user has not hidden. */
  private readonly offered: readonly Site[];

  /** Where not all fit and the user has not panned, the lifelines of `focus` are kept in view. */
  constructor(
    private readonly run: Debugger,
    private readonly room: Room,
    private readonly width: number,
    private readonly all: readonly Site[],
    focus: readonly Site[],
  ) {
    const { hiddenLifelines: hidden, firstLifeline } = room.look;
    this.offered = all.filter(({ name, role }) => !hidden.has(name) && !hidden.has(role.name));
    const nameWidth = (title: (site: Site) => string): number =>
      Math.min(
        LANE.longestName,
        this.offered.reduce((most, site) => Math.max(most, widthOf(title(site))), 0),
      );
    const fittingWith = (cells: number): number =>
      Math.max(2, 1 + Math.floor((width - cells) / Math.max(LANE.narrowest, cells + 1)));
    // A process's name gives way before a lifeline does, as long as its role tells it from the others.
    const areRolesDistinct = new Set(all.map(roleOf)).size === all.length;
    this.titleOf =
      areRolesDistinct && fittingWith(nameWidth(fullTitle)) < this.offered.length ? roleOf : fullTitle;
    const name = nameWidth(this.titleOf);
    const fitting = fittingWith(name);
    const wanted = focus.map((site) => this.offered.indexOf(site)).filter((index) => index >= 0);
    const [low, high] = [Math.min(...wanted), Math.max(...wanted)];
    const following = wanted.length === 0 ? 0 : high < fitting ? 0 : Math.min(low, high - fitting + 2);
    this.first = Math.max(0, Math.min(this.offered.length - fitting, firstLifeline ?? following));
    this.lanes = this.offered.slice(this.first, this.first + fitting);
    const gaps = Math.max(1, this.lanes.length - 1);
    this.laneWidth = Math.max(4, Math.min(LANE.widest, Math.floor((width - (gaps > 1 ? name : 2)) / gaps)));
  }

  get panning(): Content["panning"] {
    return { first: this.first, last: this.offered.length - this.lanes.length };
  }

  /** How many lifelines are out of sight, and where. */
  get note(): Line {
    const right = this.offered.length - this.first - this.lanes.length;
    const hidden = this.all.length - this.offered.length;
    const parts = [
      this.first > 0 && `‹ ${this.first} more`,
      right > 0 && `${right} more ›`,
      hidden > 0 && `${hidden} hidden`,
    ].filter(Boolean);
    return parts.length > 0 ? [[parts.join(" · "), theme.notice]] : [];
  }

  header(): Line {
    const { lanes, laneWidth } = this;
    const names = lanes.map((site) => this.room.typesetter.shortened(this.titleOf(site), laneWidth - 1));
    // The last name ends at the pane's edge, if need be to the left of its lifeline.
    const overhang = Math.max(0, (lanes.length - 1) * laneWidth + widthOf(names.at(-1) ?? "") - this.width);
    return lanes.flatMap((site, at): Line => {
      const name = names[at] as string;
      const gap = laneWidth - widthOf(name) - (at === lanes.length - 2 ? overhang : 0);
      return [
        rolePiece(this.run, site.role, name),
        at < lanes.length - 1 ? " ".repeat(Math.max(1, gap)) : "",
      ];
    });
  }

  /** The lifelines from one lane up to another. */
  between(from = 0, to = this.lanes.length): Line {
    const text = this.lanes
      .slice(from, to)
      .map((_, at) => padded("│", from + at < this.lanes.length - 1 ? this.laneWidth : 1));
    return [[text.join(""), theme.dim]];
  }

  /** Text beside a lifeline, over those to its right; at the last lifeline it goes to the left. */
  beside(site: Site, text: Line): Line {
    const lane = this.lanes.indexOf(site);
    if (lane < 0) return [rolePiece(this.run, site.role), "  ", ...text];
    const right = this.width - lane * this.laneWidth - 2;
    const left = lane * this.laneWidth - 1;
    if (right >= left || this.room.typesetter.widthOf(text) <= right)
      return [...this.between(0, lane), ["├ ", theme.dim], ...this.after(lane, 2, text)];
    return [...this.before(lane, text), ["┤", theme.dim], ...this.after(lane, 1, [])];
  }

  /** A message with an end out of sight is written out, so that none is lost. */
  arrow({ from: sender, to: receiver, text, style, stroke, half }: Arrow): Line {
    const { typesetter } = this.room;
    const [from, to] = [this.lanes.indexOf(sender), this.lanes.indexOf(receiver)];
    if (from < 0 || to < 0 || from === to) {
      const [a, b] = [rolePiece(this.run, sender.role), rolePiece(this.run, receiver.role)];
      return [a, [" → ", theme.dim], b, "  ", ...text];
    }
    const [left, right] = [Math.min(from, to), Math.max(from, to)];
    const inner = (right - left) * this.laneWidth - 2;
    const rooms = { left: left * this.laneWidth - 1, right: this.width - right * this.laneWidth - 2 };
    const isInside = inner - 2 >= Math.min(typesetter.widthOf(text), Math.max(rooms.left, rooms.right));
    const inside = isInside ? typesetter.clip(text, Math.max(1, inner - 2)) : [];
    const spare = Math.max(0, inner - typesetter.widthOf(inside));
    const lead = Math.min(1, spare);
    const [back, on] = half === "sent" ? ["◁", "▷"] : ["◀", "▶"];
    const tail = half === "received" ? "│" : from < to ? "├" : "┤";
    const isLeft = !isInside && rooms.left > rooms.right && typesetter.widthOf(text) > rooms.right;
    const end: Piece = [from < to ? "│" : tail, theme.dim];
    return [
      ...(isLeft ? this.before(left, text) : this.between(0, left)),
      [from < to ? tail : "│", theme.dim],
      [`${from < to ? "" : back}${stroke.repeat(lead)}`, style],
      ...inside,
      [`${stroke.repeat(spare - lead)}${from < to ? on : ""}`, style],
      end,
      ...this.after(right, 1, isInside || isLeft ? [] : [" ", ...text]),
    ];
  }

  /** Text that starts `offset` cells right of a lifeline, and then the lifelines that it leaves free. */
  private after(lane: number, offset: number, text: Line): Line {
    const shown = this.room.typesetter.clip(text, Math.max(0, this.width - lane * this.laneWidth - offset));
    const width = offset + this.room.typesetter.widthOf(shown);
    const covered = Math.floor(width / this.laneWidth) + 1;
    if (lane + covered >= this.lanes.length) return shown;
    return [...shown, " ".repeat(covered * this.laneWidth - width), ...this.between(lane + covered)];
  }

  /** The lifelines up to a lane, under text that ends just left of it. */
  private before(lane: number, text: Line): Line {
    const shown = this.room.typesetter.clip(text, lane * this.laneWidth - 1);
    const start = lane * this.laneWidth - 1 - this.room.typesetter.widthOf(shown);
    const lines = padded("│", this.laneWidth)
      .repeat(lane)
      .slice(0, Math.max(0, start - 1));
    return [[padded(lines, start), theme.dim], ...shown, " "];
  }
}
