// From each role's own trace records to one conversation, with no protocol to go by.
import type { Finding } from "../../history/recording.door.js";
import { sameJsonValues, showMessage } from "../../support/index.js";
import { atOf, type Conversation, type RecordedAction, type RecordedMessage } from "../events.js";

export interface Joined {
  readonly messages: RecordedMessage[];
  readonly acts: number[];
  readonly findings: Finding[];
}

interface Sent {
  readonly message: RecordedMessage;
  readonly send: RecordedAction;
}

/** Only the order within a role counts. What a role did that logged nothing is taken from its peers' records. */
export function joinActions(conversation: Conversation, actions: readonly RecordedAction[]): Joined {
  const joined: Joined = { messages: [], acts: [], findings: [] };
  const backlogs = new Map<string, Backlog<RecordedAction>>();
  const inFlight = new Map<string, Backlog<Sent>>();
  const logged = new Set(actions.map(({ role }) => role));
  const latest = new Map<string, RecordedMessage[]>();

  function send(record: RecordedAction, from: string, to: string): Sent {
    const { file, line, time, label, values } = record;
    const index = joined.messages.length;
    const message: RecordedMessage = {
      ...{ kind: "message", conversation, file, line, time, index, from, to },
      ...{
        label: label ?? "",
        payload: values ?? [],
        part: "notification",
        call: undefined,
        after: latest.get(from) ?? [],
      },
    };
    latest.set(from, [message]);
    joined.messages.push(message);
    joined.acts.push(2 * index);
    return { message, send: record };
  }

  function receive({ message }: Sent): void {
    joined.acts.push(2 * message.index + 1);
    latest.set(message.to, [
      ...(latest.get(message.to)?.filter(({ from }) => from !== message.from) ?? []),
      message,
    ]);
  }

  function fault(receipt: RecordedAction, message: RecordedMessage, trouble: string): void {
    const sentence = `${receipt.role} receives ${showMessage(receipt.label, receipt.values)} from ${receipt.peer}, ${trouble}`;
    joined.findings.push({ severity: "error", sentence, at: atOf(receipt), message, earlier: undefined });
  }

  /** False if it is a receipt that must wait for its send. */
  function perform(record: RecordedAction, isForced: boolean): boolean {
    const { role, op, peer } = record;
    if (op === "send") {
      const sent = send(record, role, peer);
      if (logged.has(peer)) queueIn(inFlight, `${role}\0${peer}`).push(sent);
      else receive(sent);
      return true;
    }
    const waiting = inFlight.get(`${peer}\0${role}`)?.shift();
    if (!waiting && logged.has(peer) && !isForced) return false;
    const sent = waiting ?? send(record, peer, role);
    receive(sent);
    if (!waiting && logged.has(peer)) fault(record, sent.message, "which has not sent it");
    else if (differs(record, sent.send))
      fault(
        record,
        sent.message,
        `which sent ${showMessage(sent.send.label, sent.send.values)} at ${atOf(sent.send)}`,
      );
    return true;
  }

  /** Lets the role go as far as it can, and each role that it sends to. */
  function advance(first: string): void {
    const roles = new Set([first]);
    for (const role of roles) {
      roles.delete(role);
      const backlog = queueIn(backlogs, role);
      for (let next = backlog.peek(); next && perform(next, false); next = backlog.peek()) {
        backlog.shift();
        if (next.op !== "send") continue;
        // The receiver goes first, so that a chart shows the exchange as one arrow.
        roles.add(next.peer).add(role);
        break;
      }
    }
  }

  for (const action of actions) queueIn(backlogs, action.role).push(action);
  for (const role of logged) advance(role);
  for (let isStuck = true; isStuck; ) {
    const backlog = [...backlogs.values()].find((records) => records.peek());
    const record = backlog?.shift();
    isStuck = record !== undefined && perform(record, true);
    if (record) advance(record.role);
  }
  return joined;
}

function differs(receipt: RecordedAction, send: RecordedAction): boolean {
  if (receipt.label !== undefined && receipt.label !== (send.label ?? null)) return true;
  return (
    receipt.values !== undefined && send.values !== undefined && !sameJsonValues(receipt.values, send.values)
  );
}

function queueIn<Item>(queues: Map<string, Backlog<Item>>, key: string): Backlog<Item> {
  const queue = queues.get(key) ?? new Backlog<Item>();
  queues.set(key, queue);
  return queue;
}

class Backlog<Item> {
  private readonly items: Item[] = [];
  private taken = 0;

  push(item: Item): void {
    this.items.push(item);
  }

  peek(): Item | undefined {
    return this.items[this.taken];
  }

  shift(): Item | undefined {
    return this.taken < this.items.length ? this.items[this.taken++] : undefined;
  }
}
