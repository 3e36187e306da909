// What became of a program's message, and which messages it is paired with. A recording pairs its own, by id.
import {
  type Action,
  actionsNewestFirst,
  type Configuration,
  messageOf,
  type Receipt,
  type Send,
  sessionOf,
} from "../engine/index.js";

/** No further is looked, so that a frame costs the same in a long run. */
const NEARBY_ACTIONS = 20_000;

interface Links {
  readonly receipt?: Receipt;
  /** The receiver's next dealing with the sender, if that is a send. */
  readonly reply?: Send;
  /** The sender's last dealing with the receiver, if that was a receipt. */
  readonly request?: Send;
}

function isBetweenSameRoles(action: Action, { transition: { pair } }: Send): boolean {
  const own = messageOf(action)?.transition.pair;
  return own === pair || (own?.from === pair.to && own.to === pair.from);
}

function requestOf(message: Send): Send | undefined {
  let action = message.onMonitor;
  for (let left = NEARBY_ACTIONS; action && left > 0; action = action.onMonitor, left--)
    if (isBetweenSameRoles(action, message)) return action.kind === "receipt" ? action.message : undefined;
  return undefined;
}

export function linksOf(configuration: Configuration, message: Send): Links {
  const request = requestOf(message);
  const later: Action[] = [];
  for (const action of actionsNewestFirst(configuration)) {
    if (action.kind === "receipt" && action.message === message) {
      const session = sessionOf(configuration, action);
      const next = later.findLast(
        (one) =>
          one.site.role === action.site.role &&
          isBetweenSameRoles(one, message) &&
          sessionOf(configuration, one) === session,
      );
      return { request, receipt: action, reply: next?.kind === "send" ? next : undefined };
    }
    if (action === message || later.push(action) > NEARBY_ACTIONS) break;
  }
  return { request };
}
