import {
  isSliceOver,
  mayEnd,
  moveOn,
  type SliceMove,
  type SliceOffer,
  type SliceState,
} from "../../protocol/index.js";
import type { Json } from "../../support/index.js";
import { ChurningMap } from "../churning-map.js";
import type { RecordedMessage } from "../events.js";
import { Faults } from "./faults.js";
import type { Watched } from "./finding.js";
import { type Host, Instance } from "./instance.js";
import { ClosedKeys, type Key, keyAt, UsedKeys } from "./keys.js";
import { type Asker, Requests } from "./requests.js";
import type { Cast, Route } from "./routes.js";

/** The open instances of one slice in one conversation. */
export class Instances {
  hasWatched = false;
  private readonly keyed = new ChurningMap<Key, Instance>();
  private readonly unkeyed = new ChurningMap<Instance, Instance>();
  private readonly requests = new Requests();
  private readonly closed = new ClosedKeys();
  private readonly used: UsedKeys | undefined;
  private readonly faults: Faults;
  /** That of a slice `per connection`; null once it has stopped watching. */
  private whole: Instance | null | undefined;

  constructor(
    readonly cast: Cast,
    private readonly host: Host,
  ) {
    this.used = cast.slice.declaration.once ? new UsedKeys() : undefined;
    this.faults = new Faults(cast, host);
  }

  /** Says whether the slice watches the message. */
  take(route: Route, message: Watched): boolean {
    if (this.whole === null) return false;
    const payload = message.kind === "message" ? message.payload : message.text;
    if (route.selects !== null && !route.selects(payload)) return false;
    switch (route.link) {
      case "by": {
        const key = keyAt(payload, route.path);
        if (key !== undefined) this.takeKeyed(key, route, message, offerOf(route, payload));
        return key !== undefined;
      }
      case "about":
        return this.follow(this.askersOf(keyAt(payload, route.path)), route, message, payload);
      case "answer":
        return this.follow(this.requests.answered(message as RecordedMessage), route, message, payload);
      case "first":
        if (!route.passes?.(payload)) this.open(undefined, route, message, offerOf(route, payload));
        return true;
      case "whole":
        this.whole ??= new Instance(this.cast, undefined, message);
        this.step(this.whole, message, offerOf(route, payload));
        return true;
    }
  }

  finish(ending: string): void {
    for (const holder of [...this.keyed.values(), ...this.unkeyed.values(), this.whole ?? undefined])
      for (let instance = holder; instance; instance = instance.rival)
        this.faults.unfinished(instance, ending);
  }

  private takeKeyed(key: Key, route: Route, message: Watched, offer: SliceOffer): void {
    const instance = this.keyed.get(key);
    const move = instance && moveOn(instance.cursor, instance.values, offer);
    if (!instance) this.open(key, route, message, offer);
    else if (move || !route.mayOpen) this.apply(instance, move, message, offer);
    else if (mayEnd(instance.cursor)) {
      this.host.moved?.(instance, message, { ...offer, fits: [] }, true);
      this.release(instance);
      this.open(key, route, message, offer);
    } else {
      this.faults.keyInUse(instance, route, message);
      const rival = new Instance(this.cast, key, message);
      rival.rival = instance.rival;
      instance.rival = rival;
      this.step(rival, message, offer);
    }
  }

  /** A call that is keyed by its own id is found by that key, and needs no entry among the requests. */
  private askersOf(id: Key | undefined): readonly Asker[] {
    const instance = id === undefined ? undefined : this.keyed.get(id);
    return instance?.opener && this.isFoundByKey(instance, instance.opener)
      ? [[instance, null]]
      : this.requests.named(id);
  }

  private isFoundByKey(instance: Instance, request: RecordedMessage): boolean {
    return this.cast.answers.size === 0 && request === instance.opener && request.call === instance.key;
  }

  private follow(askers: readonly Asker[], { fits }: Route, message: Watched, payload: Json): boolean {
    for (const [instance, arm] of askers) this.step(instance, message, { payload, fits, arm });
    return askers.length > 0;
  }

  private open(key: Key | undefined, route: Route, message: Watched, offer: SliceOffer): void {
    const { start, initial } = this.cast.slice;
    const move = moveOn(start, initial, offer);
    if (key !== undefined && !move) {
      this.faults.orphan(key, route, message, this.closed.find(key));
      return;
    }
    if (key !== undefined && this.used?.add(key) === false)
      this.faults.keyUsedBefore(key, route, message, this.closed.find(key));
    const instance = new Instance(this.cast, key, message);
    if (move && !isSliceOver(move.cursor)) {
      if (key === undefined) this.unkeyed.set(instance, instance);
      else this.keyed.set(key, instance);
    }
    this.apply(instance, move, message, offer);
  }

  private step(instance: Instance, message: Watched, offer: SliceOffer): void {
    this.apply(instance, moveOn(instance.cursor, instance.values, offer), message, offer);
  }

  /** A refused message leaves the instance where it was. One with a flaw moves it, so that one fault is not two. */
  private apply(instance: Instance, move: SliceMove | undefined, message: Watched, offer: SliceOffer): void {
    const { cursor } = instance;
    this.host.moved?.(instance, message, offer, isSliceOver(move?.cursor ?? cursor));
    if (!move || move.flaw !== undefined || move.edge.next.broken)
      this.faults.misstep(instance, move, message);
    if (!move) return;
    instance.cursor = move.cursor;
    instance.values = move.values;
    if (message.kind === "stray") return;
    const { edge } = move;
    const hasMoved = edge.next.state !== edge.source;
    instance.latest = message;
    if (hasMoved) instance.mover = message;
    if (cursor === this.cast.slice.start) instance.opener = message;
    if (isSliceOver(move.cursor)) this.close(instance, move.cursor, message);
    else if (
      hasMoved &&
      message.part === "request" &&
      this.cast.followsRequests &&
      !this.isFoundByKey(instance, message)
    )
      this.requests.add(message, instance, edge.arm);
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
    if (instance.asked) this.requests.forget(instance);
    if (key === undefined) this.unkeyed.delete(instance);
    else if (this.keyed.get(key) !== instance) return;
    else if (rival) this.keyed.set(key, rival);
    else this.keyed.delete(key);
  }
}

function offerOf({ fits }: Route, payload: Json): SliceOffer {
  return { payload, fits, arm: null };
}
