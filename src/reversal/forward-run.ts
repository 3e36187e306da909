// The order in which to perform actions afresh, so that as many sends as possible meet their receipts.
import type { Action, Configuration, Location, Receipt, Send } from "../engine/index.js";
import { causesOf } from "./causality.js";

/** One action, or a send with its receipt. */
export type Stride = readonly [Action] | readonly [Send, Receipt];

/**
 * `actions` are of `configuration`, oldest first, and any cause that is not among them is taken as done.
 * Each comes after its causes, and a send waits for its receiver's causes too. Only where that waiting would go
 * round in a circle does a send go alone.
 */
export function* strides(configuration: Configuration, actions: readonly Action[]): Generator<Stride> {
  const receipts = new Map<Action, Receipt>();
  const done = new Map<Location, number>();
  for (const action of actions) {
    if (!done.has(action.location)) done.set(action.location, action.ordinal - 1);
    if (action.kind === "receipt" && action.location !== action.message.location)
      receipts.set(action.message, action);
  }
  const isToDo = ({ location, ordinal }: Action): boolean => ordinal > (done.get(location) ?? ordinal);
  /** Each waits for the next. A send that `awaitsReceiver` does so by choice, and may give that up. */
  const waiting: { readonly action: Action; awaitsReceiver: boolean }[] = [];
  const depths = new Map<Action, number>();
  const push = (action: Action): void => {
    depths.set(action, waiting.push({ action, awaitsReceiver: false }) - 1);
  };
  const popTo = (length: number): void => {
    for (const { action } of waiting.splice(length)) depths.delete(action);
  };
  for (const wanted of actions) {
    push(wanted);
    for (let top = waiting.at(-1); top; top = waiting.at(-1)) {
      const { action } = top;
      const receipt = receipts.get(action);
      const own = causesOf(configuration, action).find(isToDo);
      const cause =
        own ?? (receipt && causesOf(configuration, receipt).find((one) => one !== action && isToDo(one)));
      top.awaitsReceiver = !own && cause !== undefined;
      if (!isToDo(action)) popTo(waiting.length - 1);
      else if (!cause) {
        const stride: Stride = receipt ? [action as Send, receipt] : [action];
        for (const { location, ordinal } of stride) done.set(location, ordinal);
        yield stride;
      } else if (!depths.has(cause)) push(cause);
      else {
        const start = depths.get(cause) as number;
        const at = start + waiting.slice(start).findIndex(({ awaitsReceiver }) => awaitsReceiver);
        receipts.delete((waiting[at] as (typeof waiting)[number]).action);
        popTo(at + 1);
      }
    }
  }
}
