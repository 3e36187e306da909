// Closes a session's transports, each of them once.
import { isObject } from "../support/index.js";
import type { Link } from "./links.js";

/** A link whose last frames may not have arrived. */
interface Loss {
  readonly link: Link;
  readonly cause: unknown;
}

export class Closing {
  private readonly open: Set<Link>;

  constructor(links: Iterable<Link>) {
    this.open = new Set(links);
  }

  /** Closes each when its frames have left, and gives the first loss. There is no promise if none has to wait. */
  gently(): Promise<Loss | undefined> | undefined {
    const waits = [...this.open].flatMap((link) => {
      let done: unknown;
      try {
        const flushing = link.transport.flush?.();
        done = flushing ? flushing.then(() => this.close(link)) : this.close(link);
      } catch (cause) {
        done = Promise.reject(cause);
      }
      if (!isObject(done) || typeof done.then !== "function") return [];
      return Promise.resolve(done).then(
        () => undefined,
        (cause): Loss => ({ link, cause }),
      );
    });
    return waits.length === 0 ? undefined : Promise.all(waits).then((losses) => losses.find(Boolean));
  }

  atOnce(): void {
    for (const link of this.open) Promise.resolve(this.close(link)).catch(() => {});
  }

  private close(link: Link): unknown {
    return this.open.delete(link) ? link.transport.close() : undefined;
  }
}
