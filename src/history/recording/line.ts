// The types of a recording are straight lines: each place has one move, the one that was recorded.
// A long recording has millions of places, so a place and its move are one small object, and the rest is derived.
import type { Answer } from "../../engine/index.js";
import type { ValueType } from "../../language/index.js";
import type {
  Exchange,
  GlobalState,
  LocalState,
  Operation,
  Pair,
  Role,
  Transition,
} from "../../protocol/index.js";
import { type Json, type Span, writeJson } from "../../support/index.js";
import { atOf, type RecordedMessage } from "./message.js";

const SHOWN_LENGTH = 500;

/** A pair of roles, with what all its moves share. */
export interface Lane extends Pair {
  readonly span: Span;
  /** That many values, of any type. */
  anything(count: number): readonly ValueType[];
}

function labelOf({ label, conversation }: RecordedMessage): string | null {
  return label === "" && conversation.kind === "records" ? null : label;
}

function valuesOf({ payload, conversation }: RecordedMessage): readonly Json[] {
  return conversation.kind === "records" && Array.isArray(payload) ? payload : [payload];
}

abstract class RecordedMove {
  constructor(
    readonly id: number,
    readonly message: RecordedMessage,
    readonly pair: Lane,
  ) {}

  get label(): string | null {
    return labelOf(this.message);
  }

  get payload(): readonly ValueType[] {
    return this.pair.anything(valuesOf(this.message).length);
  }

  get span(): Span {
    return this.pair.span;
  }

  get source(): this {
    return this;
  }

  get loop(): null {
    return null;
  }
}

export class GlobalMove extends RecordedMove implements GlobalState, Exchange {
  constructor(
    message: RecordedMessage,
    pair: Lane,
    readonly next: GlobalState,
  ) {
    super(message.index, message, pair);
  }

  get exchanges(): readonly Exchange[] {
    return [this];
  }

  get terms(): Exchange["terms"] {
    return [];
  }
}

export class LocalMove extends RecordedMove implements LocalState, Transition {
  constructor(
    id: number,
    readonly kind: Operation,
    readonly exchange: GlobalMove,
    readonly next: LocalState,
  ) {
    super(id, exchange.message, exchange.pair);
  }

  get transitions(): readonly Transition[] {
    return [this];
  }

  get exchanges(): readonly Exchange[] {
    return [this.exchange];
  }

  get peer(): Role {
    return this.kind === "send" ? this.pair.to : this.pair.from;
  }
}

/** What the role does at that move. */
export function answerAt(move: LocalMove): Answer {
  return move.kind === "send" ? new RecordedSend(move) : new RecordedReceipt(move);
}

abstract class RecordedAnswer {
  constructor(protected readonly move: LocalMove) {}

  get peer(): string {
    return this.move.peer.name;
  }

  get at(): string {
    return atOf(this.move.message);
  }

  get text(): string {
    return writeJson(this.move.message.payload, SHOWN_LENGTH).slice(0, SHOWN_LENGTH);
  }

  get label(): string | null {
    return this.move.label;
  }
}

class RecordedSend extends RecordedAnswer {
  get op(): "send" {
    return "send";
  }

  get values(): readonly Json[] {
    return valuesOf(this.move.message);
  }
}

class RecordedReceipt extends RecordedAnswer {
  get op(): "receive" {
    return "receive";
  }
}
