// Checkpoints: the choices that the `checkpoint` discipline may go back to.
import {
  type Action,
  actionsNewestFirst,
  channelOf,
  messageAt,
  type Send,
  sessionOf,
} from "../engine/index.js";
import { type Exchange, marksOf, namesCheckpoints } from "../protocol/index.js";
import { isSelection } from "./attempts.js";
import type { Attempt, GlobalPath, Situation } from "./situation.js";

/** In a protocol that names no checkpoint, every choice is one. */
export function isCheckpoint(path: GlobalPath, action: Action): action is Send {
  if (!isSelection(action)) return false;
  return !namesCheckpoints(action.site.protocol) || path.exchangesOf(action).some(checkpointAt);
}

function checkpointAt({ source }: Exchange): { readonly name: string | null } | undefined {
  return source.exchanges.map((branch) => marksOf(branch).checkpoint).find(Boolean);
}

export function checkpointName(path: GlobalPath, selection: Send): string | null {
  return path.exchangesOf(selection).map(checkpointAt).find(Boolean)?.name ?? null;
}

/** The selections made at checkpoints, newest first. */
export function* checkpointsOf({ configuration, path }: Situation): Generator<Send> {
  for (const action of actionsNewestFirst(configuration)) if (isCheckpoint(path, action)) yield action;
}

/** Going back to a checkpoint also undoes the unrelated choices under it. Those are not forgotten, but start afresh. */
export function wasReturnedTo({ configuration }: Situation, { selection, path }: Attempt): boolean {
  if (!isCheckpoint(path, selection)) return false;
  for (const { message } of path.before(selection))
    if (message && isCheckpoint(path, message)) {
      const channel = channelOf(configuration, sessionOf(configuration, message), message.transition.pair);
      return messageAt(channel, message.depth) === message;
    }
  return true;
}
