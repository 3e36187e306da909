import type { Descriptors } from "./messages.js";

/** Our ends of a program's standard streams, used without the event loop. */
export interface Streams {
  readonly lent: Descriptors;
  write(text: string): void;
  endInput(): void;
  /** What the program has written. With `waits`, it may block for a tick. */
  read(waits: boolean): Buffer | undefined;
  readErrors(): Buffer | undefined;
  /** Ends the input of a program that is gone, and says whether it is known to have left some unread. */
  leftInput(): boolean;
  close(): void;
}

/** More than any pipe holds, so that one read empties it. */
export const SCRATCH = Buffer.allocUnsafeSlow(2 * 1024 * 1024);
