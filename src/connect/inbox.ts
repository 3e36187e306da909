import { Queue } from "../support/index.js";

/** A peer that sends without end to a role that does not receive must not fill the memory. */
export const MAX_UNREAD_CHARACTERS = 64 * 1024 * 1024;
/** What keeping a frame costs beyond its text. */
export const FRAME_OVERHEAD = 64;

export function tooMuchUnread(): Error {
  return new Error(`more than ${MAX_UNREAD_CHARACTERS / 2 ** 20} MiB of frames are waiting unread`);
}

interface Link {
  readonly frame: string;
  next: Link | undefined;
}

/** Frames that have arrived and that nobody has asked for yet. */
export class Inbox {
  private readonly frames = new Queue<Link>();
  private unread = 0;
  private reader: { resolve(frame: string | undefined): void; reject(error: Error): void } | undefined;
  private ending: { readonly error: Error | undefined } | undefined;

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  get isEmpty(): boolean {
    return this.frames.head === undefined;
  }

  put(frame: string): void {
    if (this.ending) return;
    const { reader } = this;
    this.reader = undefined;
    if (reader) reader.resolve(frame);
    else if (this.unread > MAX_UNREAD_CHARACTERS) this.end(tooMuchUnread());
    else this.keep(frame);
  }

  /** What has arrived can still be taken. */
  end(error?: Error): void {
    if (this.ending) return;
    this.ending = { error };
    if (error) this.reader?.reject(error);
    else this.reader?.resolve(undefined);
    this.reader = undefined;
  }

  take(): Promise<string | undefined> {
    const { ending } = this;
    const oldest = this.frames.head;
    if (oldest) {
      this.frames.drop();
      this.unread -= oldest.frame.length + FRAME_OVERHEAD;
      return Promise.resolve(oldest.frame);
    }
    if (ending) return ending.error ? Promise.reject(ending.error) : Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      this.reader = { resolve, reject };
    });
  }

  private keep(frame: string): void {
    this.frames.push({ frame, next: undefined });
    this.unread += frame.length + FRAME_OVERHEAD;
  }
}
