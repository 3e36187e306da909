import type { SliceArm } from "../../protocol/index.js";
import { ChurningMap } from "../churning-map.js";
import type { RecordedMessage } from "../events.js";
import type { Instance } from "./instance.js";
import type { Key } from "./keys.js";

/** An instance, and the arm in which it took a request. */
export type Asker = readonly [Instance, SliceArm | null];

interface Asked {
  readonly request: RecordedMessage;
  askers: readonly Asker[];
  /** An older one with the same id, as the other side's may be. */
  older: Asked | undefined;
}

const NOBODY: readonly never[] = [];

/** The unanswered requests that instances of one slice have taken, by id. */
export class Requests {
  private readonly byId = new ChurningMap<Key, Asked>();

  add(request: RecordedMessage, instance: Instance, arm: SliceArm | null): void {
    if (request.call === undefined) return;
    const older = this.byId.get(request.call);
    if (older?.request === request) older.askers = [...older.askers, [instance, arm]];
    else this.byId.set(request.call, { request, askers: [[instance, arm]], older });
    if (instance.asked) instance.asked.push(request);
    else instance.asked = [request];
  }

  /** Those that took the latest request with that id. A format may have written the id as text. */
  named(id: Key | undefined): readonly Asker[] {
    if (id === undefined) return NOBODY;
    return (this.byId.get(id) ?? this.byId.get(String(id)))?.askers ?? NOBODY;
  }

  /** Those that took the request which this answers. They no longer wait for it. */
  answered({ call, to }: RecordedMessage): readonly Asker[] {
    if (call === undefined || this.byId.size === 0) return NOBODY;
    let asked = this.byId.get(call);
    while (asked && asked.request.from !== to) asked = asked.older;
    if (!asked) return NOBODY;
    const { request, askers } = asked;
    for (const [instance] of askers) instance.asked = instance.asked?.filter((each) => each !== request);
    this.remove(asked);
    return askers;
  }

  forget(instance: Instance): void {
    for (const request of instance.asked ?? NOBODY) {
      let asked = this.byId.get(request.call as Key);
      while (asked && asked.request !== request) asked = asked.older;
      if (asked?.askers.length === 1) this.remove(asked);
      else if (asked) asked.askers = asked.askers.filter(([each]) => each !== instance);
    }
  }

  private remove(asked: Asked): void {
    const id = asked.request.call as Key;
    let newer = this.byId.get(id);
    if (newer === asked) {
      if (asked.older) this.byId.set(id, asked.older);
      else this.byId.delete(id);
      return;
    }
    while (newer && newer.older !== asked) newer = newer.older;
    if (newer) newer.older = asked.older;
  }
}
