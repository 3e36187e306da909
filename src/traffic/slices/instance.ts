import type { SliceRule } from "../../language/index.js";
import type { SliceCursor, SliceOffer, Values } from "../../protocol/index.js";
import type { RecordedMessage } from "../events.js";
import type { SliceFinding, Watched } from "./finding.js";
import type { Key } from "./keys.js";
import type { Cast } from "./routes.js";

/** One run of a slice, over the messages of one key. */
export class Instance {
  cursor: SliceCursor;
  values: Values;
  /** The message that last took it from its start. */
  opener: RecordedMessage | undefined;
  /** The last message that it took, and the last that moved it to another state. */
  latest: RecordedMessage | undefined;
  mover: RecordedMessage | undefined;
  /** Its requests by which other messages can find it. */
  asked: RecordedMessage[] | undefined;
  /** One that was opened, wrongly, while this one held their key. It gets the key next. */
  rival: Instance | undefined;
  /** The rule that it broke last, where, and how many times in a row. */
  broken:
    | { readonly rule: SliceRule | null; readonly cursor: SliceCursor; readonly times: number }
    | undefined;

  constructor(
    readonly cast: Cast,
    readonly key: Key | undefined,
    readonly first: Watched,
  ) {
    this.cursor = cast.slice.start;
    this.values = cast.slice.initial;
  }
}

/** What a conversation tells its instances, and hears from them. */
export interface Host {
  /** What comes before a slice's start is then unknown, and no fault. */
  readonly isMidway: boolean;
  /** The recording's name for a role of the protocol. */
  nameOf(role: string): string;
  report(finding: SliceFinding): void;
  moved?(
    instance: Pick<Instance, "cast" | "key">,
    message: Watched,
    offer: SliceOffer,
    isClosed: boolean,
  ): void;
}
