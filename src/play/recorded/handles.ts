// Values that the other side makes up and the played side hands back, such as a task's id or a cursor.
import type { Json } from "../../support/index.js";
import { frameOf, type RecordedMessage } from "../../traffic/index.js";
import type { Difference } from "../differences.js";
import { leavesOf, type Path, pathOf, type Trail, withValue } from "../paths.js";
import type { Script } from "./script.js";

type Scalar = string | number | bigint;

const HANDLE_NAME = /(?:^|[_-])(?:id|token|cursor|handle)s?$|[a-z](?:I[dD]|Token|Cursor|Handle)s?$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** A text of this length means the same in any field, and inside other texts. */
const DISTINCT_LENGTH = 8;

export class Handles {
  /** By key, the recorded value and the live one. */
  private readonly bound = new Map<string, readonly [Scalar, Scalar]>();
  private readonly handedBack = new Set<string>();
  /** Those that have come as recorded, and so may not change any more. */
  private readonly settled = new Set<string>();

  constructor(
    private readonly script: Script,
    role: string,
    private readonly isIgnored: (path: Path) => boolean,
  ) {
    const isForeign = new Map<string, boolean>();
    for (const message of script.messages)
      for (const key of this.keysIn(message)) {
        if (!isForeign.has(key)) isForeign.set(key, message.from !== role);
        else if (message.from === role && isForeign.get(key)) this.handedBack.add(key);
      }
  }

  /** Each recorded value that stands for another. */
  get mapped(): (readonly [Scalar, Scalar])[] {
    return [...this.bound.values()];
  }

  /** Whether the difference is only that of a value which is being made up afresh. */
  isFresh({ part }: RecordedMessage, { path, before, after }: Difference): boolean {
    if (!isScalar(before) || typeof after !== typeof before) return false;
    const name = fieldName(path);
    const key = keyOf(name, before);
    if (this.bound.has(key) || this.settled.has(key)) return false;
    const isRandom = UUID.test(String(before)) && UUID.test(String(after));
    if (this.handedBack.has(key)) return isRandom || HANDLE_NAME.test(name) || this.isIgnored(path);
    return isRandom && part !== "reply" && HANDLE_NAME.test(name);
  }

  bind({ path, before, after }: Difference): void {
    if (isScalar(before) && isScalar(after) && before !== after)
      this.bound.set(keyOf(fieldName(path), before), [before, after]);
  }

  settle(message: RecordedMessage): void {
    if (this.handedBack.size === 0) return;
    for (const key of this.keysIn(message)) if (this.handedBack.has(key)) this.settled.add(key);
  }

  explains({ path, before, after }: Difference): boolean {
    return isScalar(before) && this.liveValue(fieldName(path), before) === after;
  }

  /** The message with each handle as the live side knows it. */
  translate(payload: Json): Json {
    let translated = payload;
    for (const [trail, value] of this.bound.size > 0 ? leavesOf(payload) : []) {
      const live = this.liveValue(nameAt(trail), value);
      if (live !== value) translated = withValue(translated, pathOf(trail), live);
    }
    return translated;
  }

  private liveValue(name: string, value: Scalar): Scalar {
    const whole = this.bound.get(keyOf(name, value));
    if (whole || !isDistinct(value)) return whole?.[1] ?? value;
    let text = value;
    for (const [recorded, live] of this.bound.values())
      if (isDistinct(recorded) && text.includes(recorded)) text = replaceWord(text, recorded, String(live));
    return text;
  }

  private *keysIn(message: RecordedMessage): Generator<string> {
    for (const [trail, value] of leavesOf(this.script.contentOf(message))) {
      yield keyOf(nameAt(trail), value);
      const frame = typeof value === "string" ? frameOf(value) : undefined;
      for (const [inner, leaf] of frame?.kind === "json" ? leavesOf(frame.value) : [])
        yield keyOf(nameAt(inner), leaf);
    }
  }
}

function isScalar(value: Json | undefined): value is Scalar {
  return typeof value === "string" || typeof value === "number" || typeof value === "bigint";
}

function isDistinct(value: Scalar): value is string {
  return typeof value === "string" && value.length >= DISTINCT_LENGTH;
}

function fieldName(path: Path): string {
  return path.findLast((step) => typeof step === "string") ?? "";
}

function nameAt(trail: Trail): string {
  let at = trail;
  while (typeof at?.step === "number") at = at.outer;
  return String(at?.step ?? "");
}

/** A number is the same handle only in a field of the same name; a short text in `nextCursor` and `cursor` too. */
function keyOf(name: string, value: Scalar): string {
  if (isDistinct(value)) return `\0${value}`;
  if (typeof value !== "string") return `${name}\0#${value}`;
  return `${/(?:id|token|cursor|handle)$/i.exec(name)?.[0].toLowerCase() ?? name}\0"${value}`;
}

/** `session-1` is not in `session-12`. */
function replaceWord(text: string, word: string, other: string): string {
  return text.replaceAll(word, (found, at: number) =>
    /\w/.test(text.charAt(at - 1) + text.charAt(at + word.length)) ? found : other,
  );
}
