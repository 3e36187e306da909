// The tap's format: a line for each message, in the order seen.
import type { Json } from "../../support/index.js";
import { type Fields, nameOf, timeOf, wrong } from "./fields.js";
import type { Format, FormatReader, Reading } from "./format.js";
import { callOf, Wires } from "./wire.js";

export const TAP: Format = {
  fragment:
    /["']from["']\s*:[^{]{1,400}["'](?:to|message)["']\s*:|["']jsonrpc["']\s*:[\s\S]*["']from["']\s*:|^\s*\{\s*"from"\s*:\s*"(?:client|server)"/i,
  open: (reading) => new TapReader(reading),
};

class TapReader implements FormatReader {
  private readonly wires: Wires;
  /** The side that has closed, of each connection that is half closed. */
  private readonly closed = new Map<string | null, string>();
  private isSure = false;

  constructor(private readonly reading: Reading) {
    this.wires = new Wires(reading);
  }

  record(fields: Fields, line: number, text: string | undefined): boolean {
    const { from, to, message } = fields;
    const body = message === undefined ? fields.text : message;
    if (typeof from === "string" && typeof to === "string" && body !== undefined) {
      const time = timeOf(fields.time) ?? this.reading.time;
      const wire = this.wires.named(nameOf(fields.connection) ?? null);
      if (fields.framing === "content-length") wire.known = { ...wire.known, framing: fields.framing };
      if (fields.first === true) wire.known = { ...wire.known, start: "seen" };
      if (typeof fields.http === "string")
        wire.sendLabelled({ from, to, line, time }, fields.http, body as Json);
      else if (typeof fields.flaw === "string")
        wire.send({ from, to, line, time, flaw: fields.flaw }, body as Json);
      else wire.send({ from, to, line, time }, body as Json);
    } else if (typeof from === "string" && (fields.close !== undefined || fields.exit !== undefined))
      this.ending(fields, from, line);
    else if (typeof from === "string" && callOf(fields.hangUp) !== undefined)
      this.wires
        .named(nameOf(fields.connection) ?? null)
        .hangUp({ from, line, time: timeOf(fields.time) }, callOf(fields.hangUp) as string | number);
    else if (typeof fields.lost === "string" && typeof from === "string")
      this.reading.refuse(
        line,
        `the tap did not record ${from === "tap" ? "the rest" : `a message from ${from}`}: ${fields.lost}`,
      );
    else if (typeof fields.refused === "number" && typeof from === "string")
      this.reading.warn(line, `${from} turns a message away with the HTTP status ${fields.refused}`);
    else if (this.isMeantAsRecord(fields)) this.reading.refuse(line, flawIn(fields), text);
    else return false;
    this.isSure = true;
    return true;
  }

  finish(): void {
    this.wires.endAll();
  }

  private ending(fields: Fields, from: string, line: number): void {
    const name = nameOf(fields.connection) ?? null;
    const wire = this.wires.named(name);
    const sending = { from, line, time: timeOf(fields.time) };
    const { exit } = fields;
    if (exit === undefined) wire.close(sending);
    else wire.exit(sending, typeof exit === "number" ? exit : String(exit));
    // The one connection of a child process has no name, and lasts until its exit.
    if (exit !== undefined || (name !== null && (this.closed.get(name) ?? from) !== from)) {
      this.wires.end(name);
      this.closed.delete(name);
    } else this.closed.set(name, from);
  }

  private isMeantAsRecord({ from, to, message }: Fields): boolean {
    const signs = [from, to, typeof message === "object" ? message : undefined];
    const seen = signs.filter((sign) => sign !== undefined).length;
    return seen >= 2 && (this.isSure || signs[2] !== undefined);
  }
}

function flawIn({ from, to }: Fields): string {
  if (typeof from !== "string") return wrong("from", "a string", from);
  return typeof to === "string" ? wrong("message", "", undefined) : wrong("to", "a string", to);
}
