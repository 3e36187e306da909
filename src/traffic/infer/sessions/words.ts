// A session as a word: its messages in one order that every role's own order agrees with.
import type { Json } from "../../../support/index.js";
import { roleWord } from "../../slices/routes.js";
import { entryIn } from "../tally.js";

/** A kind of message. There is one object for each. */
export interface Sign {
  readonly from: string;
  readonly to: string;
  readonly label: string | null;
}

/** A kind of message, with the types of its values. There is one object for each. */
export interface Letter {
  readonly id: number;
  readonly sign: Sign;
  /** Undefined if the record does not say. */
  readonly types: readonly string[] | undefined;
}

export type Word = readonly Letter[];

export interface Act {
  readonly op: "send" | "receive";
  readonly letter: Letter;
}

/** What each role logged, in its order. */
export type Logs = ReadonlyMap<string, readonly Act[]>;

/** Of messages that could go next: that of whoever has just received one, or the one that has waited longest. */
export type Precedence = "follow" | "oldest";

export class Alphabet {
  readonly signs = new Map<string, Sign>();
  readonly letters = new Map<string, Letter>();

  letterOf(sender: string, receiver: string, label: string | null, values?: readonly Json[]): Letter {
    const types = values?.map(typeOf);
    return entryIn(this.letters, JSON.stringify([sender, receiver, label, types]), () => {
      const [from, to] = [roleWord(sender), roleWord(receiver)];
      // Only their number tells unlabelled messages apart.
      const key = JSON.stringify([from, to, label ?? types?.length ?? 0]);
      return { id: this.letters.size, sign: entryIn(this.signs, key, () => ({ from, to, label })), types };
    });
  }
}

export function pairOf({ from, to }: Sign): string {
  return [from, to].sort().join(" ");
}

function typeOf(value: Json): string {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "int" : "float";
  return typeof value === "string" ? "string" : typeof value === "boolean" ? "bool" : "any";
}

/** The least type that has both. */
export function widened(a: string, b: string): string {
  return a === b ? a : [a, b].every((type) => type === "int" || type === "float") ? "float" : "any";
}

interface Message {
  letter: Letter;
  /** The roles that logged it. */
  readonly lines: Line[];
  isPlaced: boolean;
}

interface Line {
  readonly role: string;
  readonly messages: Message[];
  at: number;
  /** The length of the word when this role last acted. */
  since: number;
}

/** `crossed` hears of two messages that no one order can hold, since each was sent before the other came. */
export function wordOf(logs: Logs, precedence: Precedence, crossed: (a: Sign, b: Sign) => void): Word {
  const lines = linesOf(logs);
  const word: Letter[] = [];
  for (;;) {
    for (const line of lines) while (line.messages[line.at]?.isPlaced) line.at++;
    const heads = lines.flatMap(({ messages, at }) => messages[at] ?? []);
    const free = heads.filter((message) =>
      message.lines.every(({ messages, at }) => messages[at] === message),
    );
    const rank = ({ letter, lines: own }: Message): number => {
      const since = Math.max(...own.map((line) => line.since));
      return precedence === "oldest"
        ? since
        : letter.sign.from === word.at(-1)?.sign.to
          ? -Number.MAX_SAFE_INTEGER
          : -since;
    };
    const isSent = (message: Message): boolean =>
      message.lines.some(
        ({ role, messages, at }) => role === message.letter.sign.from && messages[at] === message,
      );
    const next = free.sort((a, b) => rank(a) - rank(b))[0] ?? heads.find(isSent) ?? heads[0];
    if (!next) return word;
    word.push(next.letter);
    next.isPlaced = true;
    for (const line of next.lines) {
      line.since = word.length;
      const passed = line.messages[line.at] as Message;
      if (passed !== next) crossed(next.letter.sign, passed.letter.sign);
    }
  }
}

/** Pairs each receipt with the send that has its number between the same two roles. */
function linesOf(logs: Logs): Line[] {
  const wires = new Map<string, { readonly messages: Message[]; send: number; receive: number }>();
  return [...logs.keys()].sort().map((role) => {
    const line: Line = { role, messages: [], at: 0, since: 0 };
    for (const { op, letter } of logs.get(role) ?? []) {
      const key = `${letter.sign.from} ${letter.sign.to}`;
      const wire = wires.get(key) ?? { messages: [], send: 0, receive: 0 };
      const number = wire[op]++;
      const message = wire.messages[number] ?? { letter, lines: [], isPlaced: false };
      wires.set(key, wire);
      wire.messages[number] = message;
      if (letter.types || (!message.letter.types && letter.sign.label !== null)) message.letter = letter;
      message.lines.push(line);
      line.messages.push(message);
    }
    return line;
  });
}
