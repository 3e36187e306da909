// A recording, with the ids and tokens that tie its messages together.
import type { Recording } from "../../history/recording.door.js";
import type { Rulebook } from "../../protocol/index.js";
import { isObject, type Json, stringifyJson } from "../../support/index.js";
import { linkingOf, type MessageLink, type RecordedMessage } from "../../traffic/index.js";
import { leavesOf, type Path, pathOf, showPath, valueAt, withValue } from "../paths.js";
import { numberPath, requestPath } from "./envelope.js";

/** A field that repeats a key. `origin` is the message that brought it in, if that is recorded. */
export interface Tie {
  readonly path: Path;
  readonly origin: { readonly message: RecordedMessage; readonly path: Path } | undefined;
}

const PROCESS_ID = /^(?:process_?id|pid)$/i;

export class Script {
  /** The request with which the protocol begins, in which a client says who it is. */
  readonly handshake: RecordedMessage | undefined;
  readonly messages: readonly RecordedMessage[];
  private readonly linksOf: (message: RecordedMessage) => readonly MessageLink[];
  private readonly ties: Tie[][] = [];
  private readonly contents = new WeakMap<RecordedMessage, Json>();
  private readonly withdrawn = new Set<RecordedMessage>();

  constructor(
    readonly recording: Recording,
    rulebook: Rulebook | undefined,
  ) {
    this.messages = recording.messages;
    const linking = rulebook && linkingOf(rulebook, this.messages);
    this.handshake = linking?.handshake;
    this.linksOf = linking?.linksOf ?? (() => []);
    const origins = new Map<string, Tie["origin"]>();
    for (const message of this.messages) this.ties.push(this.tie(message, origins));
  }

  /** Where the handshake names its sender's process, which a server may watch, and leave when it is gone. */
  processIdOf(message: RecordedMessage): Path | undefined {
    if (message !== this.handshake) return undefined;
    for (const [trail, value] of leavesOf(message.payload))
      if (typeof value === "number" && PROCESS_ID.test(String(trail?.step)) && pathOf(trail).length <= 2)
        return pathOf(trail);
    return undefined;
  }

  tiesOf({ index }: RecordedMessage): readonly Tie[] {
    return this.ties[index] ?? [];
  }

  /** The keys that a message brings in, its own number aside. Their values are the sender's to choose. */
  tokensOf(message: RecordedMessage): Path[] {
    const number = showPath(numberPath(message) ?? []);
    return this.linksOf(message)
      .filter(({ kind, path }) => kind === "opens" && showPath(path) !== number)
      .map(({ path }) => path);
  }

  /** Whether its sender said more about the request before the answer, as by cancelling it. The two then race. */
  isWithdrawn(request: RecordedMessage): boolean {
    return this.withdrawn.has(request);
  }

  /** What a message says without its ids and tokens. It need not be one of the script's. */
  contentOf(message: RecordedMessage): Json {
    let content = this.contents.get(message);
    if (content !== undefined) return content;
    const paths = [numberPath(message), message.part === "reply" ? requestPath(message) : undefined];
    content = [...paths, ...this.linksOf(message).map(({ path }) => path)].reduce<Json>(
      (rest, path) => (path ? without(rest, path) : rest),
      message.payload,
    );
    this.contents.set(message, content);
    return content;
  }

  private tie(message: RecordedMessage, origins: Map<string, Tie["origin"]>): Tie[] {
    const { from, to, part, payload } = message;
    const ties = new Map<string, Tie>();
    const keyAt = (scope: string | number, path: Path): string =>
      stringifyJson([scope, valueAt(payload, path) ?? null]);
    const add = (path: Path, origin: Tie["origin"]): void => {
      if (!ties.get(showPath(path))?.origin) ties.set(showPath(path), { path, origin });
    };
    if (part === "reply") add(requestPath(message), origins.get(keyAt(to, requestPath(message))));
    for (const { kind, path, scope } of this.linksOf(message)) {
      if (kind === "opens") origins.set(keyAt(scope, path), { message, path });
      else if (kind === "uses") add(path, origins.get(keyAt(scope, path)));
      else {
        const origin = origins.get(keyAt(from, path)) ?? origins.get(keyAt(to, path));
        const answer = origin && this.recording.replyTo(origin.message);
        if (origin?.message.from === from && (!answer || answer.index > message.index))
          this.withdrawn.add(origin.message);
        add(path, origin);
      }
    }
    const path = numberPath(message);
    if (part === "request" && path) origins.set(keyAt(from, path), { message, path });
    return [...ties.values()];
  }
}

/** An object that held nothing else goes too: `_meta` is there only for its token. */
function without(root: Json, path: Path): Json {
  let rest = withValue(root, path, undefined);
  for (
    let outer = path.slice(0, -1);
    outer.length > 0 && isEmpty(valueAt(rest, outer));
    outer = outer.slice(0, -1)
  )
    rest = withValue(rest, outer, undefined);
  return rest;
}

export function isEmpty(value: Json | undefined): boolean {
  return value === undefined || (isObject(value) && !Array.isArray(value) && Object.keys(value).length === 0);
}
