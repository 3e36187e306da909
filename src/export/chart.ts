// What a sequence chart shows, whatever its format. All its text is printable.

import {
  type Action,
  actionCount,
  actionsNewestFirst,
  allThreads,
  type Configuration,
  isMarked,
  isPending,
  isWaiting,
  messageOf,
  monitorOf,
  peerSite,
  type Receipt,
  type Send,
  type Site,
  sessionName,
  sessionOf,
} from "../engine/index.js";
import { captionOf, describeAction, outcomeOf, recordingOf } from "../history/index.js";
import { count, grouped } from "../support/index.js";
import { LONGEST_TOOLTIP, NOTE_LINE, type Note, placedNote } from "./note.js";
import { RecordedNotes } from "./recorded-notes.js";
import { printable, wrap } from "./text.js";

const LONGEST_NAME = 40;
const LONGEST_LABEL = 48;
const MOST_LANES = 40;
const MOST_PROBLEMS = 8;

export interface Lane {
  readonly role: string;
  readonly process: string;
  readonly session: string;
  /** The same for one role in all its sessions. */
  readonly colour: number;
}

/** A send or a receipt. */
interface End {
  readonly lane: number;
  /** The thread that acted, unless it is the lane's own process. */
  readonly by: string | null;
  readonly marked: boolean;
}

export interface ChartMessage {
  readonly label: string;
  readonly tooltip: string;
  readonly from: End;
  readonly to: End;
  readonly inFlight: boolean;
  /** Its send is among the actions left out. */
  readonly sentEarlier: boolean;
}

/** An exchange is a send with its receipt, when nothing is shown between the two. */
export type Row = Note | { readonly kind: "exchange" | "send" | "receipt"; readonly message: ChartMessage };

export interface Chart {
  readonly title: string;
  readonly summary: string;
  readonly omissions: readonly string[];
  readonly lanes: readonly Lane[];
  readonly rows: readonly Row[];
}

/** The newest actions, at most `limit` of them, since the end of a run is where its problem is. */
export function chartOf(configuration: Configuration, limit: number, title?: string): Chart {
  const { status, problems } = outcomeOf(configuration);
  const { system, sessions, received, pending } = configuration;
  const shownProblems = problems.slice(0, MOST_PROBLEMS);
  const used = new Set(shownProblems.map(({ location }) => location.site));
  const actions = newestActions(configuration, limit, used);
  const all = [
    ...sessions.flatMap(({ sites }) => sites),
    ...system.sites.filter((site) => isWaiting(configuration, site)),
  ];
  for (const site of all) if (used.size < MOST_LANES) used.add(site);
  const sites = all.filter((site) => used.has(site));
  const total = allThreads(configuration).reduce((sum, thread) => sum + actionCount(thread), 0);
  const omitted: [number, string][] = [
    [total - actions.length, "earlier action"],
    [all.length - sites.length, "lifeline"],
    [problems.length - shownProblems.length, "more problem"],
  ];
  const recording = recordingOf(system);
  const remarks = recording && new RecordedNotes(recording);
  const flying = pending > 0 ? `, ${grouped(pending)} in flight` : "";
  return {
    title: printable(title?.trim() || system.program.main.name, 120),
    summary: `${status}: ${count(received, "message")} received${flying}${remarks?.summary ?? ""}`,
    omissions: omitted
      .filter(([number]) => number > 0)
      .map(([number, noun]) => `${count(number, noun)} left out`),
    lanes: lanesOf(configuration, sites),
    rows: [
      ...rowsOf(configuration, actions, sites, remarks),
      ...shownProblems.map((problem) => placedNote(problem, sites.indexOf(problem.location.site), true)),
    ],
  };
}

/** Oldest first. Adds the sites that they need to `used`. */
function newestActions(configuration: Configuration, limit: number, used: Set<Site>): Action[] {
  const actions: Action[] = [];
  for (const action of actionsNewestFirst(configuration)) {
    const needed =
      "transition" in action
        ? [action.site, peerSite(sessionOf(configuration, action), action.transition)]
        : [action.location.site];
    const added = needed.filter((site) => !used.has(site));
    if (actions.length === limit || used.size + added.length > MOST_LANES) break;
    for (const site of added) used.add(site);
    actions.push(action);
  }
  return actions.reverse();
}

function lanesOf(configuration: Configuration, sites: readonly Site[]): Lane[] {
  const roles = [...new Set(sites.map(({ role }) => role.name))];
  return sites.map((site) => ({
    role: printable(site.role.name, LONGEST_NAME),
    process: printable(site.name, LONGEST_NAME),
    session: isWaiting(configuration, site)
      ? "no session"
      : printable(sessionName(configuration, monitorOf(configuration, site).session), LONGEST_NAME),
    colour: roles.indexOf(site.role.name),
  }));
}

function rowsOf(
  configuration: Configuration,
  actions: readonly Action[],
  sites: readonly Site[],
  remarks: RecordedNotes | undefined,
): Row[] {
  const receipts = new Map<Send, Receipt>();
  for (const action of actions) if (action.kind === "receipt") receipts.set(action.message, action);
  const endOf = (site: Site, action: Action | null): End => ({
    lane: sites.indexOf(site),
    by: action && action.location !== site.location ? printable(action.location.name, LONGEST_NAME) : null,
    marked: isMarked(configuration, action),
  });
  const messageFor = (send: Send, sentEarlier: boolean): ChartMessage => ({
    label: printable(captionOf(send, LONGEST_LABEL), LONGEST_LABEL),
    tooltip: printable(captionOf(send, LONGEST_TOOLTIP), LONGEST_TOOLTIP),
    from: endOf(send.site, send),
    to: endOf(peerSite(sessionOf(configuration, send), send.transition), receipts.get(send) ?? null),
    inFlight: isPending(configuration, send),
    sentEarlier,
  });
  const sent = new Map<Send, ChartMessage>();
  const rows: Row[] = [];
  for (const [at, action] of actions.entries()) {
    const send = messageOf(action);
    if (!send) {
      rows.push(internalNote(action, sites));
      continue;
    }
    const message = sent.get(send) ?? messageFor(send, action !== send);
    sent.set(send, message);
    if (action === send) rows.push({ kind: "send", message });
    else if (actions[at - 1] === send) rows[rows.length - 1] = { kind: "exchange", message };
    else rows.push({ kind: message.sentEarlier ? "exchange" : "receipt", message });
    if (remarks && !(action === send && receipts.has(send) && actions[at + 1] === receipts.get(send)))
      rows.push(...remarks.after(send, message.from.lane));
  }
  rows.push(...(remarks?.faultsLeftOut(MOST_PROBLEMS) ?? []));
  return rows;
}

function internalNote(action: Action, sites: readonly Site[]): Note {
  const { kind, location } = action;
  const thread = location.parent ? ` ${location.name}` : "";
  const text = (limit: number): string =>
    printable(`${kind}${thread}: ${describeAction(action, limit)}`, limit);
  return {
    kind: "note",
    lane: sites.indexOf(location.site),
    lines: wrap(text(2 * NOTE_LINE), NOTE_LINE),
    tooltip: text(LONGEST_TOOLTIP),
    isProblem: false,
  };
}

/** What there is to say about one row of a message, besides its label. */
export function remarksOf(kind: "exchange" | "send" | "receipt", message: ChartMessage): string {
  const { from, to, inFlight, sentEarlier } = message;
  const sends = kind !== "receipt";
  const receives = kind !== "send";
  return [
    sentEarlier && "sent earlier",
    sends && from.by && `sent by ${from.by}`,
    receives && to.by && `received by ${to.by}`,
    inFlight && "in flight",
    sends && from.marked && "◆ send marked",
    receives && to.marked && "◆ receipt marked",
  ]
    .filter(Boolean)
    .join(", ");
}

export function hasSeveralSessions({ lanes }: Chart): boolean {
  return lanes.some(({ session }) => session !== "s");
}
