import type { SliceRule } from "../../language/index.js";
import {
  isOver,
  mayEnd,
  moveOn,
  type Offer,
  ruleAt,
  type SliceArm,
  type SliceCursor,
  type SliceMove,
  type SliceState,
  type Values,
} from "../../protocol/index.js";
import { showData } from "../../support/index.js";
import type { RecordedMessage } from "../events.js";
import { type Finding, findingOf, type Watched, type Witness } from "./finding.js";
import { ClosedKeys, type Key, keyAt, UsedKeys } from "./keys.js";
import { type Asking, Requests } from "./requests.js";
import { type Cast, type Route, roleIn } from "./routes.js";
import { cited, flawed, owed, refused, sending, since } from "./wording.js";

export interface Instance extends Asking {
  readonly cast: Cast;
  readonly key: Key | undefined;
  readonly first: Watched;
  cursor: SliceCursor;
  values: Values;
  /** The message that last took it from its start. */
  opener: RecordedMessage | undefined;
  /** The last message that it took, and the last that moved it to another state. */
  latest: RecordedMessage | undefined;
  mover: RecordedMessage | undefined;
  /** One that was opened, wrongly, while this one held their key. It gets the key next. */
  rival: Instance | undefined;
  /** The rule that it broke last, and how many times in a row. */
  broken:
    | { readonly rule: SliceRule | null; readonly cursor: SliceCursor; readonly times: number }
    | undefined;
}

/** What a conversation tells its instances, and hears from them. */
export interface Host {
  /** What comes before a slice's start is then unknown, and no fault. */
  readonly isMidway: boolean;
  /** The recording's name for a role of the protocol. */
  nameOf(role: string): string;
  report(finding: Finding): void;
  moved?(
    instance: Pick<Instance, "cast" | "key" | "first">,
    message: Watched,
    offer: Offer,
    isClosed: boolean,
  ): void;
}

/** The open instances of one slice in one conversation. */
export class Instances {
  private readonly keyed = new Map<Key, Instance>();
  private readonly unkeyed = new Set<Instance>();
  private readonly requests = new Requests<Instance>();
  private readonly closed = new ClosedKeys();
  private readonly used: UsedKeys | undefined;
  /** That of a slice `per connection`; null once it has stopped watching. */
  private whole: Instance | null | undefined;

  constructor(
    private readonly cast: Cast,
    private readonly host: Host,
  ) {
    this.used = cast.slice.declaration.once ? new UsedKeys() : undefined;
  }

  /** Says whether the slice watches the message. */
  take(route: Route, message: Watched): boolean {
    if (this.whole === null) return false;
    const payload = message.kind === "message" ? message.payload : message.text;
    if (route.selects?.(payload) === false) return false;
    const offer = { payload, fits: route.fits, arm: null };
    switch (route.link) {
      case "by": {
        const key = keyAt(payload, route.path);
        if (key !== undefined) this.takeKeyed(key, route, message, offer);
        return key !== undefined;
      }
      case "about":
        return this.follow(this.requests.named(keyAt(payload, route.path)), message, offer);
      case "answer":
        return this.follow(this.requests.answered(message as RecordedMessage), message, offer);
      case "first":
        this.open(undefined, message, offer);
        return true;
      case "whole":
        this.whole ??= this.create(undefined, message);
        this.step(this.whole, message, offer);
        return true;
    }
  }

  /** `ending` says how the conversation ended. */
  finish(ending: string): void {
    for (const newest of [...this.keyed.values(), ...this.unkeyed, this.whole ?? undefined])
      for (let instance = newest; instance; instance = instance.rival) {
        const { cursor, broken, opener: first } = instance;
        if (mayEnd(cursor) || broken?.cursor === cursor || !first) continue;
        const text = owed(first, ending, cursor, this.casting);
        const earlier = instance.mover === first ? undefined : instance.mover;
        this.host.report(
          findingOf(this.cast.slice, ruleAt(cursor), first, text, { status: "incomplete", earlier }),
        );
      }
  }

  private takeKeyed(key: Key, route: Route, message: Watched, offer: Offer): void {
    const instance = this.keyed.get(key);
    if (!instance) {
      if (!this.open(key, message, offer, route)) this.orphan(key, route, message);
      return;
    }
    const move = moveOn(instance.cursor, instance.values, offer);
    if (move || !route.mayOpen) this.apply(instance, move, message, offer);
    else if (mayEnd(instance.cursor)) {
      this.host.moved?.(instance, message, { ...offer, fits: [] }, true);
      this.release(instance);
      this.open(key, message, offer, route);
    } else {
      const text = `${sending(message)}, but ${keyOf(route, key)} is still in use`;
      const earlier = instance.first as RecordedMessage;
      this.host.report(
        findingOf(this.cast.slice, ruleAt(instance.cursor), message, `${text} by ${cited(earlier)}`, {
          earlier,
        }),
      );
      const rival = this.create(key, message);
      rival.rival = instance.rival;
      instance.rival = rival;
      this.step(rival, message, offer);
    }
  }

  private follow(
    askers: readonly (readonly [Instance, SliceArm | null])[],
    message: Watched,
    offer: Offer,
  ): boolean {
    for (const [instance, arm] of askers) this.step(instance, message, arm ? { ...offer, arm } : offer);
    return askers.length > 0;
  }

  private open(key: Key | undefined, message: Watched, offer: Offer, route?: Route): boolean {
    const { start, initial } = this.cast.slice;
    const move = moveOn(start, initial, offer);
    if (!move && route) return false;
    const instance = this.create(key, message);
    if (key !== undefined && route && this.used?.add(key) === false) {
      const earlier = this.closed.find(key)?.closer;
      const text = `${sending(message)}, but ${keyOf(route, key)} was used before${earlier ? ` by ${cited(earlier)}` : ""}`;
      this.fault(instance, start.rule, message, text, earlier);
    }
    if (move && !isOver(move.cursor)) {
      if (key === undefined) this.unkeyed.add(instance);
      else this.keyed.set(key, instance);
    }
    this.apply(instance, move, message, offer);
    return true;
  }

  private orphan(key: Key, route: Route, message: Watched): void {
    const { slice } = this.cast;
    const last = this.closed.find(key);
    if (!last && this.host.isMidway) return;
    const cause = last ? `was already ended by ${cited(last.closer)}` : "is not in use";
    const rule = last?.state.isSealed ? last.state.rule : slice.start.rule;
    const text = `${sending(message)}, but ${keyOf(route, key)} ${cause}`;
    this.host.report(findingOf(slice, rule, message, text, { earlier: last?.closer }));
  }

  private create(key: Key | undefined, first: Watched): Instance {
    const { cast } = this;
    const { start: cursor, initial: values } = cast.slice;
    return {
      cast,
      key,
      first,
      cursor,
      values,
      opener: undefined,
      latest: undefined,
      mover: undefined,
      rival: undefined,
      broken: undefined,
      asked: undefined,
    };
  }

  private step(instance: Instance, message: Watched, offer: Offer): void {
    this.apply(instance, moveOn(instance.cursor, instance.values, offer), message, offer);
  }

  /** A refused message leaves the instance where it was. One with a flaw moves it, so that one fault is not two. */
  private apply(instance: Instance, move: SliceMove | undefined, message: Watched, offer: Offer): void {
    const { cursor, mover, latest } = instance;
    this.host.moved?.(instance, message, offer, isOver(move?.cursor ?? cursor));
    if (!move) {
      this.fault(instance, ruleAt(cursor), message, refused(message, mover, cursor, this.casting), mover);
      return;
    }
    const { edge, flaw } = move;
    if (flaw !== undefined) this.fault(instance, edge.rule, message, flawed(message, latest, flaw), latest);
    else if (edge.next.broken)
      this.fault(instance, edge.next.broken.rule, message, sending(message) + since(mover), mover);
    instance.cursor = move.cursor;
    instance.values = move.values;
    if (message.kind === "stray") return;
    instance.latest = message;
    if (cursor === this.cast.slice.start) instance.opener = message;
    const hasMoved = edge.next.state !== edge.source;
    if (isOver(move.cursor)) this.close(instance, move.cursor, message);
    else if (hasMoved && message.part === "request" && this.cast.followsRequests)
      this.requests.add(message, instance, edge.arm);
    if (hasMoved) instance.mover = message;
  }

  private close(instance: Instance, state: SliceState, closer: RecordedMessage): void {
    if (instance === this.whole) {
      if (!state.isSealed) this.whole = null;
      return;
    }
    if (instance.first !== closer) this.release(instance);
    if (instance.key !== undefined) this.closed.add(instance.key, state, closer);
  }

  private release(instance: Instance): void {
    const { key, rival } = instance;
    this.requests.forget(instance);
    if (key === undefined) this.unkeyed.delete(instance);
    else if (this.keyed.get(key) !== instance) return;
    else if (rival) this.keyed.set(key, rival);
    else this.keyed.delete(key);
  }

  private fault(
    instance: Instance,
    rule: SliceRule | null,
    message: Watched,
    text: string,
    earlier: Witness | undefined,
  ): void {
    if (this.host.isMidway && instance === this.whole && instance.cursor === this.cast.slice.start) return;
    const repeats = instance.broken?.rule === rule ? instance.broken.times : 0;
    instance.broken = { rule, cursor: instance.cursor, times: repeats + 1 };
    this.host.report(findingOf(this.cast.slice, rule, message, text, { earlier, repeats }));
  }

  private readonly casting = (role: string): string => this.host.nameOf(roleIn(this.cast, role));
}

/** `progressToken "a"` */
function keyOf({ path }: Route, key: Key): string {
  return `${path.at(-1)} ${showData(typeof key === "string" ? key.replace(/^\0/, "") : key)}`;
}
