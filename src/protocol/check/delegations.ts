/** One value of the messages between two roles. A role is null where it is not known. */
interface Slot {
  readonly from: string | null;
  readonly to: string | null;
  readonly label: string | null;
  readonly index: number;
}

/**
 * The slots of a protocol in which some process sends code that holds an endpoint. `proc(T)` does not say
 * so, and only such code must be used exactly once by whoever receives it.
 */
export class Delegations {
  private readonly sent = new Set<string>();
  private readonly receivers = new Set<string | null>();
  private readonly denied = new Set<string>();

  record({ from, to, label, index }: Slot): void {
    this.receivers.add(to);
    for (const receiver of [to, null]) this.sent.add(JSON.stringify([from, receiver, label, index]));
  }

  holdsEndpoint({ from, to, label, index }: Slot): boolean {
    const keys = [from, null].map((sender) => JSON.stringify([sender, to, label, index]));
    if (keys.some((key) => this.sent.has(key))) return true;
    for (const key of keys) this.denied.add(key);
    return false;
  }

  reach(role: string): boolean {
    return this.receivers.has(role);
  }

  /** Whether an answer given since the last call has turned out wrong. */
  revised(): boolean {
    const revised = [...this.denied].some((key) => this.sent.has(key));
    this.denied.clear();
    return revised;
  }
}
