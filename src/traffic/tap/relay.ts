// Passes bytes on unchanged, and shows them to a watcher first.
import type { Readable, Writable } from "node:stream";
import { FrameSplitter } from "../framing.js";
import type { Side, TappedConnection } from "./connection.js";

export interface Watcher {
  /** If it gives a promise, the chunk waits for it: an answer must not be recorded before its question. */
  write(chunk: Buffer): Promise<void> | void;
  /** `isWhole` is false if the stream broke off. */
  end(isWhole: boolean): void;
}

/** It reads no faster than the sink takes. What a broken stream does to the other is the caller's to say. */
export function relay(
  source: Readable,
  sink: Writable,
  watcher: Watcher,
  onEnd = (): unknown => sink.end(),
): void {
  let watching: Promise<void> | undefined;
  let hasEnded = false;
  const end = (isWhole: boolean): void => {
    if (hasEnded) return;
    hasEnded = true;
    watcher.end(isWhole);
    if (isWhole) onEnd();
  };
  source.on("data", (chunk: Buffer) => {
    const watched = watcher.write(chunk);
    if (watched) {
      source.pause();
      watching = watched.then(() => {
        if (sink.write(chunk)) source.resume();
      });
    } else if (!sink.write(chunk) && !sink.destroyed) source.pause();
  });
  sink.on("drain", () => source.resume());
  source.on("end", () => (watching ? watching.then(() => end(true)) : end(true)));
  source.on("close", () => (watching ? watching.then(() => end(false)) : end(false)));
}

/** One side of stdio or of a TCP connection. */
export function frameWatcher(connection: TappedConnection, from: Side): Watcher {
  const splitter = new FrameSplitter();
  return {
    write(chunk) {
      const frames = splitter.write(chunk);
      if (splitter.framing === "content-length") connection.framing = splitter.framing;
      connection.send(from, frames);
    },
    end() {
      connection.send(from, splitter.end());
      connection.close(from);
    },
  };
}
