// A desktop MCP host's log: `TIME [server] [info] Message from client: {…}`.
import type { Json } from "../../support/index.js";
import { timeOf, tryJson } from "./fields.js";
import type { Format, FormatReader, Reading } from "./format.js";
import { Wires } from "./wire.js";

/** One server's own log has its name before the level, and the log of them all has it after. */
const ENTRY =
  /(?:(\d{4}-\d\d-\d\dT[\d:.]+Z) )?(?:\[([^[\]]{1,200})\] \[(?:info|warn|error|debug)\]|\[(?:info|warn|error|debug)\] \[([^[\]]{1,200})\]) /;
const MESSAGE = /Message from (client|server): (?=[{[])/;
const METADATA = / \{\s*(?:metadata: .*)?$/;
const SHORTENED = /\[\d+ chars truncated\]/;
const NOT_JSON = /is not valid JSON|in JSON at position|after JSON at position|^Unexpected end of JSON input/;

export const HOST_LOG: Format = {
  kind: "jsonrpc",
  open: (reading) => new HostLogReader(reading),
};

class HostLogReader implements FormatReader {
  private readonly wires: Wires;
  /** The servers whose transport has closed, so that their next `initialize` starts a connection. */
  private readonly closed = new Set<string | null>();
  private isSure = false;
  private hasWarned = false;

  constructor(private readonly reading: Reading) {
    this.wires = new Wires(reading);
  }

  text(text: string, line: number): boolean {
    const entry = ENTRY.exec(text);
    const server = entry?.[2] ?? entry?.[3] ?? null;
    const time = timeOf(entry?.[1]) ?? this.reading.time;
    const said = entry ? text.slice(entry.index + entry[0].length) : text;
    const message = MESSAGE.exec(said);
    if (message) {
      const [from, to] = message[1] === "client" ? ["client", "server"] : ["server", "client"];
      const body = this.bodyOf(said.slice(message.index + message[0].length), line);
      if (body === undefined) this.reading.refuse(line, "the message is not valid JSON", text);
      else {
        if (from === "client" && said.includes('"initialize"') && this.closed.delete(server))
          this.wires.end(server);
        const wire = this.wires.named(server);
        wire.decide("jsonrpc");
        wire.send({ from, to, line, time }, body);
      }
      this.isSure = true;
    } else if (entry) return this.remark(server, said, line, time);
    return message !== null;
  }

  finish(): void {
    this.wires.endAll();
  }

  private remark(server: string | null, said: string, line: number, time: number | undefined): boolean {
    const wire = this.wires.find(server);
    const closing = /^(Client|Server) transport closed/.exec(said)?.[1];
    if (said.startsWith("Initializing server")) {
      this.wires.end(server);
      this.closed.delete(server);
      this.isSure = true;
    } else if (closing && !this.closed.has(server)) {
      this.closed.add(server);
      wire?.close({ from: closing.toLowerCase(), line, time });
    } else if (this.isSure && NOT_JSON.test(said)) {
      // The host does not log stray output itself, only its own complaint.
      this.wires.named(server).decide("jsonrpc");
      this.wires.named(server).send({ from: "server", to: "client", line, time }, said.replace(METADATA, ""));
    }
    return this.isSure;
  }

  private bodyOf(text: string, line: number): Json | undefined {
    const json = text.replace(METADATA, "");
    const body = tryJson(json) ?? tryJson(text);
    if (body !== undefined || !SHORTENED.test(json)) return body;
    if (!this.hasWarned)
      this.reading.warn(line, "the host shortened long messages, so their contents are not checked");
    this.hasWarned = true;
    return outlineOf(json);
  }
}

/** What can still be told of a message whose middle is missing. */
function outlineOf(json: string): Json | undefined {
  const inside = /"(params|result|error)":/.exec(json);
  if (!inside) return undefined;
  const head = json.slice(0, inside.index);
  const method = /"method":("[^"]*")/.exec(head)?.[1];
  const id = (/"id":("[^"]*"|-?\d+)/.exec(head) ??
    /"id":("[^"]*"|-?\d+)(?:,"jsonrpc":"2.0")?\}$/.exec(json))?.[1];
  const known = `${id ? `"id":${id},` : ""}${method ? `"method":${method},` : ""}`;
  return tryJson(`{"jsonrpc":"2.0",${known}"${inside[1]}":{"shortened":true}}`);
}
