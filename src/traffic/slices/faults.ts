// The ways in which an instance breaks its slice, each as a finding.
import type { SliceRule } from "../../language/index.js";
import { mayEnd, ruleAt, type SliceMove } from "../../protocol/index.js";
import { showData } from "../../support/index.js";
import type { RecordedMessage } from "../events.js";
import { findingOf, type Watched, type Witness } from "./finding.js";
import type { Host, Instance } from "./instance.js";
import type { Closing, Key } from "./keys.js";
import { type Cast, type Route, roleIn } from "./routes.js";
import { cited, flawed, owed, refused, sending, since } from "./wording.js";

/** How often in a row one instance may break one rule before its findings count as repeats. */
const TOLD_OF_AN_INSTANCE = 3;
/** The same for a rule about single messages, which a whole connection may break with every one. */
const TOLD_OF_A_SLICE = 20;

export class Faults {
  private singles = 0;

  constructor(
    private readonly cast: Cast,
    private readonly host: Host,
  ) {}

  /** The message has no move, or one that is `wrong` or has a flaw. The instance has not moved yet. */
  misstep(instance: Instance, move: SliceMove | undefined, message: Watched): void {
    const { cursor, mover, latest } = instance;
    const { start, declaration } = this.cast.slice;
    if (this.host.isMidway && declaration.per === "connection" && cursor === start) return;
    if (!move)
      this.tell(instance, ruleAt(cursor), message, refused(message, mover, cursor, this.casting), mover);
    else if (move.flaw !== undefined)
      this.tell(instance, move.edge.rule, message, flawed(message, latest, move.flaw), latest);
    else
      this.tell(
        instance,
        move.edge.next.broken?.rule ?? null,
        message,
        sending(message) + since(mover),
        mover,
      );
  }

  /** The message would open an instance, but another holds the key. */
  keyInUse(holder: Instance, route: Route, message: Watched): void {
    const earlier = holder.first as RecordedMessage;
    const text = `${sending(message)}, but ${cited(earlier)} still holds ${keyOf(route, holder.key as Key)}`;
    this.host.report(findingOf(this.cast.slice, ruleAt(holder.cursor), message, text, { earlier }));
  }

  keyUsedBefore(key: Key, route: Route, message: Watched, last: Closing | undefined): void {
    const { slice } = this.cast;
    const text = `${sending(message)}, but ${last ? cited(last.closer) : "an earlier message"} has used ${keyOf(route, key)}`;
    this.host.report(findingOf(slice, slice.start.rule, message, text, { earlier: last?.closer }));
  }

  /** No instance has the message's key, and it cannot open one. */
  orphan(key: Key, route: Route, message: Watched, last: Closing | undefined): void {
    const { slice } = this.cast;
    if (!last && this.host.isMidway) return;
    const cause = last ? `${cited(last.closer)} has already closed` : "nothing has opened";
    const rule = last?.state.isSealed ? last.state.rule : slice.start.rule;
    const text = `${sending(message)}, but ${cause} ${keyOf(route, key)}`;
    this.host.report(findingOf(slice, rule, message, text, { earlier: last?.closer }));
  }

  /** Nothing is owed at a place where a fault has been told already. `ending` says how the conversation ended. */
  unfinished({ cursor, broken, opener, mover }: Instance, ending: string): void {
    if (mayEnd(cursor) || broken?.cursor === cursor || !opener) return;
    const text = owed(opener, ending, cursor, this.casting);
    const earlier = mover === opener ? undefined : mover;
    this.host.report(
      findingOf(this.cast.slice, ruleAt(cursor), opener, text, { status: "incomplete", earlier }),
    );
  }

  private tell(
    instance: Instance,
    rule: SliceRule | null,
    message: Watched,
    text: string,
    earlier: Witness | undefined,
  ): void {
    const times = instance.broken?.rule === rule ? instance.broken.times + 1 : 1;
    const isSingle = instance.key === undefined && instance.first === message;
    instance.broken = { rule, cursor: instance.cursor, times };
    const isRepeat = times > TOLD_OF_AN_INSTANCE || (isSingle && ++this.singles > TOLD_OF_A_SLICE);
    this.host.report(findingOf(this.cast.slice, rule, message, text, { earlier, isRepeat }));
  }

  private readonly casting = (role: string): string => this.host.nameOf(roleIn(this.cast, role));
}

/** `progressToken "a"` */
function keyOf({ path }: Route, key: Key): string {
  return `${path.at(-1)} ${showData(typeof key === "string" ? key.replace(/^\0/, "") : key)}`;
}
