import { describeUnknownRole, type Protocol, type Role } from "../../protocol/index.js";
import { escapeControls, truncate } from "../../support/index.js";
import { TraceError } from "../error.door.js";
import { atOf, type Notice, type RecordedAction, type TrafficEvent } from "../events.js";
import { MAX_UNREADABLE } from "../reading/limits.js";
import { roleWord } from "../slices/routes.js";

const SHOWN_LENGTH = 200;

/** A trace record of one of a protocol's roles: one send or receipt. */
export interface Entry extends Pick<RecordedAction, "op" | "peer" | "label" | "values" | "origin"> {
  readonly role: Role;
  readonly session: string | null;
  readonly file: string;
  readonly line: number;
  /** The role's next entry in the session, while this one waits for its turn. */
  next: Entry | undefined;
}

export function placeOfEntry(entry: Entry): string {
  return atOf(entry);
}

/** Makes entries of the events that are trace records, and collects what is wrong with the others. */
export class Entries {
  readonly warnings: Notice[] = [];
  readonly roleNames: ReadonlySet<string>;
  private readonly errors: Notice[] = [];
  private readonly roles: ReadonlyMap<string, Role>;
  private records = 0;

  constructor(
    private readonly protocol: Protocol,
    private readonly onEntry: (entry: Entry, text: string) => void,
  ) {
    this.roles = new Map(protocol.roles.map((role) => [role.name, role]));
    this.roleNames = new Set(this.roles.keys());
  }

  /** After a malformed record it goes on only to find more of them, and not in a pipe, which may never end. */
  take(events: readonly TrafficEvent[], isPipe: boolean): void {
    for (const event of events) {
      if (event.kind === "action") this.add(event);
      else if (event.kind === "skipped") this.warnings.push(event.notice);
      else if (event.kind === "unreadable") this.errors.push(event.notice);
    }
    if (this.errors.length >= (isPipe ? 1 : MAX_UNREADABLE)) this.finish();
  }

  /** Throws `TraceError` unless all was read, and there was a record unless `mayBeEmpty`. */
  finish(mayBeEmpty = false): void {
    if (this.errors.length > 0) throw new TraceError(this.errors.slice(0, MAX_UNREADABLE));
    if (this.records === 0 && !mayBeEmpty)
      throw new TraceError(this.warnings.map(({ at }) => ({ at, message: "no records" })));
  }

  private add(action: RecordedAction): void {
    const { op, label, values, origin, file, line, text } = action;
    const peer = this.roles.has(action.peer) ? action.peer : roleWord(action.peer);
    const role = this.roles.get(action.role) ?? this.roles.get(roleWord(action.role));
    const session = action.conversation.name;
    this.records++;
    if (!role) {
      const message = describeUnknownRole(this.protocol, action.role);
      this.errors.push({ at: atOf(action), message, text: escapeControls(truncate(text, SHOWN_LENGTH)) });
    } else if (this.errors.length === 0)
      this.onEntry({ role, op, peer, label, values, session, origin, file, line, next: undefined }, text);
  }
}
