// A player on a stream of bytes.
import type { Readable, Writable } from "node:stream";
import { FrameSplitter, type Framing, framed } from "../../traffic/index.js";
import type { Player } from "./player.js";

/** Node's timers overflow beyond this. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

export class PlayConnection {
  private readonly splitter = new FrameSplitter();

  /** With no framing given, it answers in the one that it is spoken to in. */
  constructor(
    readonly player: Player,
    private readonly framing: Framing | undefined,
    private readonly write: (text: string) => void,
  ) {}

  /** Null is the end of the stream. */
  read(chunk: Buffer | null): void {
    for (const frame of chunk ? this.splitter.write(chunk) : this.splitter.end()) this.player.receive(frame);
  }

  /** What has come of a message that is not whole. Nothing can be read after this. */
  takeUnfinished(): string {
    return this.splitter
      .end()
      .map((frame) => (frame.kind === "oversized" ? "" : frame.text))
      .join("\n");
  }

  /** Gives how many milliseconds may pass before the next call. */
  advance(): number {
    const until = this.player.advance(performance.now());
    this.flush();
    return Math.max(0, until - performance.now());
  }

  flush(): void {
    const framing = this.framing ?? this.splitter.framing ?? "json-lines";
    const texts = this.player.takeOutput();
    if (texts.length > 0) this.write(texts.map((text) => framed(text, framing)).join(""));
  }
}

export interface Streams {
  readonly input: Readable;
  readonly output: Writable;
  /** Settles when no more input will come. */
  readonly ended: Promise<unknown>;
}

/** Plays until the input ends, or `isDone` says so; that is asked after each turn. */
export function converse(
  player: Player,
  framing: Framing | undefined,
  { input, output, ended }: Streams,
  isDone: () => boolean,
): Promise<PlayConnection> {
  const connection = new PlayConnection(player, framing, (text) => output.write(text));
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    let isOver = false;
    const turn = (chunk?: Buffer | null): void => {
      clearTimeout(timer);
      if (isOver) return;
      try {
        if (chunk !== undefined) connection.read(chunk);
        const wait = connection.advance();
        isOver = isDone() || chunk === null;
        if (isOver) resolve(connection);
        // Input that came while this process was not running is read before a wait is given up.
        else timer = setTimeout(() => setImmediate(turn), Math.min(wait, LONGEST_WAIT_MS));
      } catch (failure) {
        isOver = true;
        reject(failure);
      }
    };
    input.on("data", turn);
    void ended.then(() => turn(null));
    turn();
  });
}
