import { createHash } from "node:crypto";
import { describeHeap, hasRoomToWrite, stringifyJson } from "../support/index.js";
import { actionName, ruleOf } from "./actions.js";
import { monitorsOf } from "./arms.js";
import { type Action, type Configuration, earlierOn, valuesOf } from "./configuration.js";
import { needsNaming } from "./rules/receive.js";
import { toJson } from "./values.js";

/**
 * Equal exactly when two states of a program are the same: their threads and monitors hold the same actions in
 * the same order, with the same marks. Each action is on one monitor and names its place on its thread, so
 * the monitors tell the whole story.
 */
export function digest(configuration: Configuration): string {
  const hash = createHash("sha256");
  for (const session of configuration.sessions) {
    hash.update(`session ${session.request.name}\n`);
    for (const { site, tagged, last } of monitorsOf(configuration, session)) {
      hash.update(`monitor ${site.name} ${tagged}\n`);
      for (let action = last; action; action = earlierOn(site, action)) hash.update(describe(action));
    }
  }
  return hash.digest("hex").slice(0, 32);
}

function describe(action: Action): string {
  const head = `${actionName(action)} ${ruleOf(action)}`;
  if (action.kind === "receipt" && needsNaming(action.transition.source))
    return `${head} ${actionName(action.message)}\n`;
  if (action.kind !== "send") return `${head}\n`;
  const { peer, label } = action.transition;
  const message = [peer.name, label, valuesOf(action).map(toJson)];
  if (!hasRoomToWrite(message)) throw new RangeError(`the values of the run fill ${describeHeap()}`);
  return `${head} ${stringifyJson(message)}\n`;
}
