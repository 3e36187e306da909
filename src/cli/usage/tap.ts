import { UsageError } from "../../support/index.js";
import { file, parsed } from "../flags.js";
import type { Usage } from "./shared.js";

const SCHEMES = ["http:", "https:", "ws:", "wss:", "tcp:"];

function address(text: string, spelling: string): { host: string; port: number } {
  const [, bracketed, host, port] = /^(?:\[(.+)\]:|([^:/]*):)?(\d+)$/.exec(text) ?? [];
  if (!(Number(port) < 2 ** 16))
    throw new UsageError(`${spelling} must be a PORT or HOST:PORT, not "${text}"`);
  return { host: bracketed || host || "127.0.0.1", port: Number(port) };
}

function url(text: string, spelling: string): URL {
  const target = URL.canParse(text) ? new URL(text) : undefined;
  if (target && SCHEMES.includes(target.protocol) && (target.protocol !== "tcp:" || target.port))
    return target;
  throw new UsageError(
    `${spelling} must be an http, https, ws or wss URL, or tcp://HOST:PORT, not "${text}"`,
  );
}

export const TAP = {
  name: "tap",
  forms: [
    ["--out FILE -- COMMAND...", "run a program, and record what goes over its stdio"],
    ["--out FILE --listen PORT --to URL", "pass on and record HTTP, WebSocket or TCP"],
    ["--out FILE --otlp PORT", "receive OpenTelemetry spans; with -- COMMAND, those of that command"],
  ],
  flags: {
    out: file("FILE", "where to record; an earlier FILE becomes FILE.1, and so on"),
    listen: parsed("PORT", "where clients connect: on loopback, unless it is HOST:PORT", address),
    to: parsed("URL", "the real server: http://, https://, ws://, wss:// or tcp://", url),
    otlp: parsed("PORT", "where exporters send OTLP/HTTP: on loopback, unless it is HOST:PORT", address),
  },
  takesCommand: true,
  examples: [
    ["tap --out run.jsonl -- node server.js", "record an unmodified MCP or language server"],
    ["tap --out run.jsonl --listen 7000 --to http://localhost:3000/mcp", "record an MCP server over HTTP"],
  ],
} satisfies Usage;
