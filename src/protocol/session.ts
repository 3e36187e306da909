import { excerpt, showMessage } from "../support/index.js";
import type { Operation } from "./protocol.js";

/** The values of each label that may arrive, such as `{ ping: [number]; stop: [] }`. */
export type Labels = Record<string, unknown[]>;

/** One of the labelled messages. Testing `label` narrows `values`. */
export type Branch<Expected extends Labels = Labels> = {
  [Label in keyof Expected & string]: { label: Label; values: Expected[Label] };
}[keyof Expected & string];

/** One role's side of a conversation. Values are JSON data. Await each call before making the next. */
export interface Session {
  /** Sends an unlabelled message. */
  send(peer: string, ...values: unknown[]): Promise<void>;
  /** Takes an unlabelled message and gives its value, or an array if it has several. */
  receive<Value = unknown>(peer: string): Promise<Value>;
  /** Sends a labelled message. */
  select(peer: string, label: string, ...values: unknown[]): Promise<void>;
  /** Takes a labelled message. */
  branch<Expected extends Labels = Labels>(peer: string): Promise<Branch<Expected>>;
  /**
   * Runs what must not happen twice, or would not give the same result twice: I/O, clocks, random numbers.
   * The debugger keeps the result, which must be JSON data or undefined.
   */
  effect<Result>(action: () => Result | PromiseLike<Result>): Promise<Result>;
}

/** What a role's module exports as its default. */
export type RoleFunction<Result = unknown> = (session: Session) => Result | PromiseLike<Result>;

/** What `receive` gives for a message's values. */
export function receivedValue(values: readonly unknown[]): unknown {
  return values.length > 1 ? values : values[0];
}

/** What one call of a role waits for. Whatever is left out does not matter. */
export interface Wait {
  readonly peer?: string;
  readonly labelled?: boolean;
  readonly labels?: readonly string[];
}

export function isAwaitedBy({ peer, labelled, labels }: Wait, sender: string, label: string | null): boolean {
  return (
    (peer === undefined || peer === sender) &&
    labelled !== (label === null) &&
    (labels === undefined || (label !== null && labels.includes(label)))
  );
}

/** `sends ping(1) to Q` */
export function describeAction(
  op: Operation,
  peer: string,
  label?: string | null,
  values?: readonly unknown[],
): string {
  const message = showMessage(label, values);
  return op === "send" ? `sends ${message} to ${excerpt(peer)}` : `receives ${message} from ${excerpt(peer)}`;
}
