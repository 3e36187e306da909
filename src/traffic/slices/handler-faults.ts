// Why no order of a handler's messages fits its slice, as a finding.
import { edgesAt, ruleAt, type Slice } from "../../protocol/index.js";
import { excerpt } from "../../support/index.js";
import { atOf, type RecordedMessage } from "../events.js";
import { findingOf, type SliceFinding } from "./finding.js";
import type { Fit, Trial } from "./orders.js";
import type { Item } from "./predecessors.js";
import { type Cast, roleIn } from "./routes.js";
import { cited, expected, flawed, owed, sending, since } from "./wording.js";

export function handlerFinding(cast: Cast, items: readonly Item[], fit: Fit): SliceFinding {
  const { slice } = cast;
  const { outcome, trial, obstacle } = fit;
  const { cursor, last } = trial;
  const opener = (items[0] as Item).message;
  const earlier = last && items[last.at]?.message;
  const caller = slice.edges[0]?.pattern.from;
  const casting = (role: string): string => (role === caller ? excerpt(opener.from) : roleIn(cast, role));
  if (outcome === "undecided")
    return findingOf(
      slice,
      null,
      opener,
      `${sending(opener)}, whose concurrent calls have too many orders to try`,
    );
  if (!obstacle)
    return findingOf(slice, ruleAt(cursor), opener, owed(opener, "its handler ends", cursor, casting), {
      earlier,
    });
  const { message, move } = obstacle;
  if (outcome === "unlisted") {
    const text = `${sending(message)}, a status that is not listed there, so the rest of ${handlerName(opener)} is not checked`;
    return { ...findingOf(slice, null, message, text), severity: "warning" };
  }
  if (move) {
    const text =
      move.flaw === undefined ? sending(message) + since(earlier) : flawed(message, earlier, move.flaw);
    return findingOf(slice, (move.edge.next.broken ?? move.edge).rule, message, text, { earlier });
  }
  const after = earlier ? `after ${describeStep(earlier, items)}, ` : "";
  const text = `${sending(message)}, but ${diagnosis(message, items, trial, slice)}: ${after}the protocol expects ${expected(cursor, casting)}`;
  return findingOf(slice, ruleAt(cursor), message, text, { earlier });
}

export function strangerFinding({ slice }: Cast, message: RecordedMessage): SliceFinding {
  return findingOf(slice, null, message, `${sending(message)}, but ${NOT_MENTIONED}`);
}

const NOT_MENTIONED = "its slice has no such message";

/** Tells a skipped call from a doubled and a misplaced one. */
function diagnosis(message: RecordedMessage, items: readonly Item[], trial: Trial, { edges }: Slice): string {
  const taken = new Set<Item | undefined>();
  for (let step = trial.last; step; step = step.before.last) taken.add(items[step.at]);
  const opener = (items[0] as Item).message;
  if (!items.some((item) => item.message === message && item.fits.includes(true))) return NOT_MENTIONED;
  if (message.part === "reply" && message.call !== opener.call) return "that status does not fit there";
  const due = edgesAt(trial.cursor);
  const comesLater = items.some((item) => !taken.has(item) && due.some(({ index }) => item.fits[index]));
  const twin = items.findLast(
    (item) => taken.has(item) && item.message.to === message.to && item.message.label === message.label,
  );
  const isCallDue = due.some(({ pattern }) => pattern.to !== edges[0]?.pattern.from);
  if (!comesLater && isCallDue) return "it has skipped a call";
  if (twin && !edges.some(({ index, isRepeated }) => isRepeated && twin.fits[index]))
    return `it has made that call already, at ${atOf(twin.message)}`;
  return comesLater && isCallDue ? "that is out of order" : "that does not fit there";
}

/** `200 for GET /stock at spans.jsonl:3` */
function describeStep(message: RecordedMessage, items: readonly Item[]): string {
  const request =
    message.part === "reply" && items.find((item) => item.message.call === message.call)?.message;
  return request
    ? `${excerpt(message.label)} for ${cited({ ...message, label: request.label })}`
    : cited(message);
}

function handlerName({ to, label }: RecordedMessage): string {
  return `${excerpt(label)} in ${excerpt(to)}`;
}
