// The instances of a recording, as a function of its history: undoing a message moves back each that it is in.
import type { Recording } from "../../history/recording.door.js";
import {
  isSliceOver,
  moveOn,
  type Rulebook,
  rulebookNamed,
  type Slice,
  type SliceCursor,
  type SliceOffer,
} from "../../protocol/index.js";
import { InputError, UsageError } from "../../support/index.js";
import type { RecordedMessage } from "../events.js";
import { TrafficChecker } from "./checker.js";
import type { Key } from "./keys.js";
import { type Cast, roleIn } from "./routes.js";
import { expected } from "./wording.js";

/** Which messages have happened: all before `from`, none from `until` on, and of the rest those that it `has`. */
export interface History {
  readonly from: number;
  readonly until: number;
  has(message: RecordedMessage): boolean;
}

export interface InstanceView {
  readonly slice: Slice;
  /** Undefined if it has none but its connection or its first message. */
  readonly key: Key | undefined;
  /** Those of its messages that have happened. */
  readonly messages: readonly RecordedMessage[];
  /** `statesAt` gives its places in the slice's text, `edgesAt` what may come, and `ruleAt` the rule in force. */
  readonly cursor: SliceCursor;
  /** What may come next, in words. */
  readonly expects: string;
}

interface Life {
  readonly cast: Cast;
  readonly key: Key | undefined;
  readonly steps: { readonly message: RecordedMessage; readonly offer: SliceOffer }[];
  /** The index of the message that closes it. */
  end: number;
}

/** Lives are searched in blocks, and a block whose lives are all over is passed by. */
const BLOCK = 256;

const indices = new WeakMap<Recording, InstanceIndex | null>();

/** Made on first use. Null unless slices were laid over the recording and their files can still be read. */
export function instancesOf(recording: Recording): InstanceIndex | null {
  if (!indices.has(recording)) {
    const rulebook = recording.protocol === null ? undefined : readable(recording.protocol);
    indices.set(recording, rulebook ? new InstanceIndex(rulebook, recording.messages) : null);
  }
  return indices.get(recording) ?? null;
}

function readable(name: string): Rulebook | undefined {
  try {
    return rulebookNamed(name);
  } catch (failure) {
    if (failure instanceof InputError || failure instanceof UsageError) return undefined;
    throw failure;
  }
}

export class InstanceIndex {
  /** In the order of their first messages. */
  private readonly lives: Life[];
  private readonly blockEnds: number[] = [];

  constructor(rulebook: Rulebook, messages: readonly RecordedMessage[]) {
    const lives: Life[] = [];
    const open = new Map<object, Life>();
    const checker = new TrafficChecker(rulebook, {
      report: () => {},
      moved: (instance, message, offer, isClosed) => {
        const known = open.get(instance);
        // One that closes at its first message is never open.
        if (message.kind === "stray" || (isClosed && !known)) return;
        const life = known ?? {
          cast: instance.cast,
          key: instance.key,
          steps: [],
          end: Number.POSITIVE_INFINITY,
        };
        if (!known) open.set(instance, life);
        if (!known) lives.push(life);
        life.steps.push({ message, offer });
        if (!isClosed) return;
        life.end = life.steps.reduce((last, step) => Math.max(last, step.message.index), 0);
        open.delete(instance);
      },
    });
    for (const message of messages) checker.add(message);
    if (messages[0]) checker.add({ kind: "end", conversation: messages[0].conversation });
    this.lives = lives.sort((a, b) => startOf(a) - startOf(b));
    for (const [at, { end }] of this.lives.entries()) {
      const block = Math.floor(at / BLOCK);
      this.blockEnds[block] = Math.max(this.blockEnds[block] ?? 0, end);
    }
  }

  /** The instances that have begun and not closed, oldest first. */
  openAt(history: History): InstanceView[] {
    const views = this.livingBetween(history.from, history.until).map((life) => viewOf(life, history));
    return views.filter(({ messages, cursor }) => messages.length > 0 && !isSliceOver(cursor));
  }

  /** Those that the message is in, whether or not it has happened. One that has no place for it comes first. */
  around(message: RecordedMessage, history: History): InstanceView[] {
    const stepIn = ({ steps }: Life) => steps.find((step) => step.message === message);
    const hasPlace = (life: Life): number => Number(stepIn(life)?.offer.fits.includes(true));
    return this.livingBetween(message.index, message.index + 1)
      .filter(stepIn)
      .sort((a, b) => hasPlace(a) - hasPlace(b))
      .map((life) => viewOf(life, history));
  }

  private livingBetween(from: number, until: number): Life[] {
    const found: Life[] = [];
    for (const [block, end] of this.blockEnds.entries()) {
      if (startOf(this.lives[block * BLOCK] as Life) >= until) break;
      if (end < from) continue;
      for (const life of this.lives.slice(block * BLOCK, (block + 1) * BLOCK))
        if (life.end >= from && startOf(life) < until) found.push(life);
    }
    return found;
  }
}

function startOf({ steps }: Life): number {
  return steps[0]?.message.index ?? 0;
}

function viewOf({ cast, key, steps }: Life, history: History): InstanceView {
  const { slice } = cast;
  const messages: RecordedMessage[] = [];
  let { start: cursor, initial: values }: { start: SliceCursor; initial: Slice["initial"] } = slice;
  for (const { message, offer } of steps) {
    if (message.index >= history.until || (message.index >= history.from && !history.has(message))) continue;
    messages.push(message);
    ({ cursor, values } = moveOn(cursor, values, offer) ?? { cursor, values });
  }
  return { slice, key, messages, cursor, expects: expected(cursor, (role) => roleIn(cast, role)) };
}
