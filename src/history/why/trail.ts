// Follows leads back to where each value was made. Of a loop, the newest rounds and the start are shown.
import type { Configuration, Send } from "../../engine/index.js";
import { count } from "../../support/index.js";
import { type Cause, causeOf, describeLead } from "./causes.js";
import { showPath } from "./fields.js";
import type { Lead, Leads } from "./leads.js";

/** How often one place of the program is shown. */
const ROUNDS_SHOWN = { value: 3, decision: 1 };
const MOST_SHOWN = 300;
/** Past that, there is still this much room for the ends of the trail. */
const MOST_ENDS = 20;
const LEADS_PER_PAUSE = 2048;

/** The leads that come from one place of the program. */
interface Place {
  /** By serial, and for a field by its path too. */
  readonly seen: Set<number | string>;
  readonly shown: Map<number | string, Cause>;
  /** The serials that are shown: the fields of one value count once. */
  readonly serials: Set<number>;
}

/** A run of leads that are followed but not shown. */
interface Gap {
  readonly under: Cause;
  readonly causes: Cause[];
  length: number;
}

type Pending = readonly [lead: Lead, parent: Cause | Gap];

function isDecision({ kind }: Lead): boolean {
  return kind === "branch" || kind === "condition";
}

/** The place, how many leads it has in one round, and a number that tells this lead from its others. */
function identityOf(lead: Lead): readonly [place: unknown, width: number, serial: number] {
  if (lead.kind === "definition") return [lead.name, 1, 0];
  if (lead.kind === "loop") return [lead.updates[0], 1, 0];
  if ("written" in lead) return [lead.written.term, 1, lead.standing.after?.time ?? 0];
  const { transition, time } = lead.message;
  if (!("index" in lead))
    return [
      lead.kind === "branch" ? (lead.receipt?.transition ?? transition.source) : transition.source,
      1,
      time,
    ];
  return [transition, transition.payload.length, time * transition.payload.length + lead.index];
}

/** Fills in the causes of each root. One cause may then stand under several. It yields how many it has followed. */
export function* followLeads(
  configuration: Configuration,
  leads: Leads,
  roots: readonly (readonly [Cause, readonly Lead[]])[],
): Generator<number, void> {
  const places = new Map<unknown, Place>();
  const gaps = new Map<Cause, Gap>();
  const shownMessages = new Set<Send>();
  let [shown, followed] = [0, 0];
  const gapUnder = (parent: Cause | Gap): Gap => {
    if ("under" in parent) return parent;
    const gap = gaps.get(parent) ?? { under: parent, causes: [], length: 0 };
    gaps.set(parent, gap);
    return gap;
  };
  // Nearest first, so that the rounds which are shown are the newest; and decisions only once no value is left.
  let next: Pending[] = [];
  const decisions: Pending[] = [];
  const enqueue = (own: readonly Lead[], parent: Cause | Gap): void => {
    for (const lead of own) (isDecision(lead) ? decisions : next).push([lead, parent]);
  };
  for (const [root, own] of roots) enqueue(own, root);
  while (next.length + decisions.length > 0) {
    const level = next.length > 0 ? next : decisions.splice(0);
    next = [];
    for (const [lead, parent] of level) {
      if (++followed % LEADS_PER_PAUSE === 0) yield followed;
      if (lead.kind === "branch" && shownMessages.has(lead.message)) continue;
      const [key, width, serial] = identityOf(lead);
      let place = places.get(key);
      if (!place) {
        place = { seen: new Set(), shown: new Map(), serials: new Set() };
        places.set(key, place);
      }
      const id = "path" in lead && lead.path?.length ? serial + showPath(lead.path) : serial;
      if (place.seen.has(id)) {
        const known = place.shown.get(id);
        if (known && !isDecision(lead) && !parent.causes.includes(known)) parent.causes.push(known);
        continue;
      }
      place.seen.add(id);
      const rounds = isDecision(lead) ? ROUNDS_SHOWN.decision : ROUNDS_SHOWN.value;
      const isFresh =
        (place.serials.has(serial) || place.serials.size < rounds * width) && shown < MOST_SHOWN + MOST_ENDS;
      const hasRoom = isFresh && shown < MOST_SHOWN;
      if (isDecision(lead) && !hasRoom) continue;
      const behind = leads.behind(lead, hasRoom);
      let holder: Cause | Gap;
      if (hasRoom || (isFresh && behind.length === 0)) {
        holder = describeLead(configuration, lead);
        parent.causes.push(holder);
        place.shown.set(id, holder);
        place.serials.add(serial);
        if ("message" in lead) shownMessages.add(lead.message);
        shown++;
      } else {
        holder = gapUnder(parent);
        holder.length++;
      }
      enqueue(behind, holder);
    }
  }
  for (const { under, causes, length } of gaps.values())
    under.causes.unshift(
      causeOf("skipped", `… ${count(length, "earlier step")} of the same kind`, { causes }),
    );
}
