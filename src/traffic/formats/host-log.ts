// A desktop MCP host's log: `TIME [server] [info] Message from client: {…}`.
import { fieldsOf, timeOf } from "./fields.js";
import type { Format, FormatReader, Reading } from "./format.js";
import { type HostMessage, hostMessageOf, METADATA } from "./host-message.js";
import { Numbering } from "./numbering.js";
import { type Wire, Wires } from "./wire.js";

/** One server's own log has its name before the level, and the log of them all has it after. */
const ENTRY =
  /(?:(\d{4}-\d\d-\d\dT[\d:.]+Z) )?(?:\[([^[\]]{1,200})\] \[(?:info|warn|error|debug)\]|\[(?:info|warn|error|debug)\] \[([^[\]]{1,200})\]) /;
const MESSAGE = /Message from (client|server): (?=[{[]|method="|id=\S+ (?:result|error)|error\()/;
const NOT_JSON = /is not valid JSON|in JSON at position|after JSON at position|^Unexpected end of JSON input/;

/** A run that began longer before the next is taken to be over, though the host has not said so. */
const TOGETHER_MS = 10_000;

const LOSSES = {
  shortened: "the host shortened long messages, so their contents are not checked",
  summary: "the host logged only methods and ids, so no contents are checked; rmp-tui tap records them",
};

export const HOST_LOG: Format = {
  kind: "jsonrpc",
  open: (reading) => new HostLogReader(reading),
};

/** One process of a server. */
interface Run {
  readonly wire: Wire;
  readonly numbering: Numbering;
  readonly time: number;
}

interface Server {
  /** The latest first. A host may start a server twice at once, and then logs both under one name. */
  runs: Run[];
  /** How many times it has been started with no run to show for it yet. */
  starts: number;
  hasClosed: boolean;
}

class HostLogReader implements FormatReader {
  private readonly wires: Wires;
  private readonly servers = new Map<string | null, Server>();
  private readonly warned = new Set<HostMessage["extent"]>();
  private isSure = false;

  constructor(private readonly reading: Reading) {
    this.wires = new Wires(reading);
  }

  text(given: string, line: number): boolean {
    // A log that was pasted through a web page.
    const text = given.includes("Message\u00a0") ? given.replace(/\u00a0 ?/g, " ") : given;
    const entry = ENTRY.exec(text);
    const name = entry?.[2] ?? entry?.[3] ?? null;
    const time = timeOf(entry?.[1]) ?? this.reading.time;
    const said = entry ? text.slice(entry.index + entry[0].length) : text;
    const heading = MESSAGE.exec(said);
    if (!heading) return entry !== null && this.remark(name, said, line, time);
    const [from, to] =
      heading[1] === "client" ? (["client", "server"] as const) : (["server", "client"] as const);
    const message = hostMessageOf(said.slice(heading.index + heading[0].length));
    this.isSure = true;
    if (!message) this.reading.refuse(line, "the message is not valid JSON", text);
    else {
      const { body, extent } = message;
      if (extent !== "whole" && !this.warned.has(extent)) this.reading.warn(line, LOSSES[extent]);
      this.warned.add(extent);
      const { wire, numbering } = this.runFor(name, from, message, time);
      numbering.note(from, fieldsOf(body));
      wire.send({ from, to, line, time }, body);
    }
    return true;
  }

  finish(): void {
    for (const { runs } of this.servers.values()) for (const { wire } of runs.toReversed()) wire.end();
  }

  private remark(name: string | null, said: string, line: number, time: number | undefined): boolean {
    const server = this.serverNamed(name);
    const closing = /^(Client|Server) transport closed/.exec(said)?.[1];
    if (said.startsWith("Initializing server")) {
      server.starts++;
      this.isSure = true;
    } else if (closing && !server.hasClosed) {
      server.hasClosed = true;
      server.starts = 0;
      if (server.runs.length === 1) server.runs[0]?.wire.close({ from: closing.toLowerCase(), line, time });
    } else if (/^Message from (?:client|server)/.test(said)) {
      this.reading.refuse(line, "the message is neither JSON nor a summary of a known form", said);
      this.isSure = true;
    } else if (this.isSure && NOT_JSON.test(said)) {
      // The host does not log stray output itself, only its own complaint.
      const body = said.replace(METADATA, "");
      this.runFor(name, "server", { body, extent: "whole" }, time).wire.send(
        { from: "server", to: "client", line, time },
        body,
      );
    }
    return this.isSure;
  }

  private runFor(
    name: string | null,
    from: "client" | "server",
    { body, extent }: HostMessage,
    time = 0,
  ): Run {
    const server = this.serverNamed(name);
    const fields = fieldsOf(body);
    const fitOf = ({ numbering }: Run): number => Math.floor(numbering.fit(from, fields));
    const [latest, earlier] = server.runs;
    const best = latest && earlier && fitOf(earlier) > fitOf(latest) ? earlier : latest;
    const isOpening = fields.method === "initialize" && latest?.numbering.handshake !== "none";
    const isFirstRequest = from === "client" && fields.method !== undefined && fields.id === 0;
    const isNew = server.hasClosed
      ? server.starts > 0 || fields.method === "initialize"
      : server.starts > 0 && (isOpening || (isFirstRequest && best !== undefined && fitOf(best) < 0));
    if (best && !isNew) return best;
    const isTwin = latest && !server.hasClosed && time - latest.time < TOGETHER_MS;
    for (const { wire } of server.runs.splice(isTwin ? 1 : 0).reverse()) wire.end();
    const run = { wire: this.wires.begin(name), numbering: new Numbering(), time };
    // With no contents, a revision that has no `initialize` cannot be told from a client that skips it.
    if (extent === "summary" && fields.method !== "initialize") run.wire.known = { start: "unknown" };
    run.wire.decide("jsonrpc");
    server.runs.unshift(run);
    server.starts = Math.max(0, server.starts - 1);
    server.hasClosed = false;
    return run;
  }

  private serverNamed(name: string | null): Server {
    const server = this.servers.get(name) ?? { runs: [], starts: 0, hasClosed: false };
    this.servers.set(name, server);
    return server;
  }
}
