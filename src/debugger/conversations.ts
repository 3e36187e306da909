// `diff` between branches that are of different conversations.
import { actionsNewestFirst } from "../engine/index.js";
import { type Branch, eventOfRecorded, type Position, Recording, recordedOf } from "../history/index.js";
import { changesBetweenRuns, differenceJson } from "../play/index.js";
import { named, type RecordedMessage } from "../traffic/index.js";
import type { MessageChange, Result } from "./results.js";
import type { Shell } from "./shell.js";
import { recordingAt } from "./traffic.js";

interface Side {
  readonly name: string;
  readonly branch: Branch;
  has(message: RecordedMessage): boolean;
}

export function comparedWholes(shell: Shell, first: Branch, second: Branch): Result {
  const whole = (branch: Branch): Side => ({ name: `branch ${branch.id}`, branch, has: () => true });
  return compared(shell, whole(first), whole(second));
}

/** Only the messages that have been sent at each position count. */
export function comparedUpTo(shell: Shell, first: Position, second: Position): Result {
  const upTo = ({ branch, event }: Position): Side => {
    const sent = new Set<RecordedMessage | undefined>();
    for (const action of actionsNewestFirst(branch.momentAt(event).configuration))
      if (action.kind === "send") sent.add(recordedOf(action));
    return { name: `${branch.id}:${event}`, branch: branch.root, has: (message) => sent.has(message) };
  };
  return compared(shell, upTo(first), upTo(second));
}

function compared({ stage }: Shell, first: Side, second: Side): Result {
  const [old, fresh] = [partOf(first), partOf(second)];
  const changes = changesBetweenRuns(old.part, fresh.part, stage?.ignore ?? []).map(
    ({ before, after, differences }): MessageChange => {
      const [{ branch }, { messages, part }] = after ? [second, fresh] : [first, old];
      const message = after ?? (before as RecordedMessage);
      const request = part.requestOf(message);
      return {
        sign: !after ? "-" : before ? "~" : "+",
        summary: `${message.from} → ${message.to} ${request ? `${message.label} of ${named(request)}` : named(message)}`,
        position: `${branch.id}:${eventOfRecorded({ branch }, messages[message.index] as RecordedMessage)}`,
        differences: differences.map(differenceJson),
      };
    },
  );
  return { kind: "conversations-compared", from: first.name, to: second.name, changes };
}

function partOf({ branch, has }: Side): { messages: readonly RecordedMessage[]; part: Recording } {
  const recording = recordingAt(branch);
  const messages = recording.messages.filter(has);
  // A recording finds its messages by their indices, which must have no gaps.
  const renumbered = messages.map((message, index) => ({ ...message, index }));
  return { messages, part: new Recording({ ...recording, messages: renumbered }) };
}
