import {
  type Action,
  apply,
  type Configuration,
  type Forking,
  isForward,
  monitorOf,
  type Receipt,
  type Session,
  type Step,
  sessionOf,
  threadAt,
} from "../engine/index.js";
import { dueAfter, firstLedger, type Ledger, ledgerAfterUndo, type Situation } from "../reversal/index.js";
import { EMPTY, get, set, type Vector } from "../support/index.js";
import { type Cursor, cursorBefore, forwardCursor, startCursor } from "./global/cursor.js";
import { Placement, surroundings } from "./global/placement.js";

/** A configuration together with each session's place in its global type and the ledger, kept up to date step by step. */
export interface Moment {
  readonly configuration: Configuration;
  /** By the index of the session's request. */
  readonly cursors: Vector<Cursor>;
  readonly ledger: Ledger;
}

/** One step with the moments on either side of it. */
export interface Move {
  readonly before: Moment;
  readonly step: Step;
  readonly after: Moment;
}

export function firstMoment(configuration: Configuration): Moment {
  return { configuration, cursors: EMPTY, ledger: firstLedger(configuration.system) };
}

export function cursorOf(moment: Moment, session: Session): Cursor {
  return get(moment.cursors, session.request.index) as Cursor;
}

/** The moment after a step that is enabled. */
export function advance(moment: Moment, step: Step): Moment {
  const configuration = apply(moment.configuration, step);
  const cursors = cursorsAfter(moment, step, configuration);
  if (!isForward(step.rule))
    return { configuration, cursors, ledger: ledgerAfterUndo(situationOf(moment), step, configuration) };
  const after = { configuration, cursors, ledger: moment.ledger };
  const due =
    moment.ledger.isMarked &&
    dueAfter(situationOf(after), (session) => surroundings(configuration, cursorOf(moment, session)));
  return due ? { configuration, cursors, ledger: { ...moment.ledger, due } } : after;
}

export function situationOf({ configuration, cursors, ledger }: Moment): Situation {
  return { configuration, ledger, path: new Placement(configuration, cursors) };
}

function cursorsAfter(moment: Moment, step: Step, configuration: Configuration): Moment["cursors"] {
  let cursor: Cursor;
  switch (step.rule) {
    case "AC":
    case "AS":
    case "In":
    case "Bra":
      cursor = forwardCursor(
        configuration,
        cursorOf(moment, sessionOf(configuration, configuration.newest as Action)),
      );
      break;
    case "RAC":
    case "RAS":
    case "RIn":
    case "RBra": {
      const receipt = threadAt(moment.configuration, step.partner ?? step.actor).last as Receipt;
      cursor = cursorBefore(
        configuration,
        cursorOf(moment, sessionOf(configuration, receipt)),
        receipt.message,
      );
      break;
    }
    case "Init":
      cursor = startCursor(monitorOf(configuration, step.actor.site).session);
      break;
    case "Fork": {
      const { type, others } = configuration.newest as Forking;
      const opened = typeof type.fork?.call?.invitations === "number" && others[0];
      if (!opened) return moment.cursors;
      cursor = startCursor(monitorOf(configuration, opened.site).session);
      break;
    }
    default:
      return moment.cursors;
  }
  return set(moment.cursors, cursor.session.request.index, cursor);
}

export function moveOf(before: Moment, step: Step): Move {
  return { before, step, after: advance(before, step) };
}

/** The side of a move on which its actions exist. */
export function fullerSide({ before, step, after }: Move): Moment {
  return isForward(step.rule) ? after : before;
}

/** The actions that a move performs, marks or undoes, the send first. Init and RInit have none. */
export function actionsOf(move: Move): Action[] {
  const { actor, partner, accepts } = move.step;
  if (accepts) return [];
  const last = threadAt(fullerSide(move).configuration, partner ?? actor).last as Action;
  return partner && last.kind === "receipt" ? [last.message, last] : [last];
}
