import { constants } from "node:os";
import { UsageError } from "../../support/index.js";
import { type ExitStatus, StartError, start, Tap, TapFile, tapStdio } from "../../traffic/tap.door.js";
import { EXIT, type ExitCode, type Invocation } from "../invocation.js";
import type { TAP } from "../usage/tap.js";

type Tapping = Invocation<typeof TAP>;

/** A server that is down would otherwise fill its host's log. */
const MOST_WARNINGS = 100;

export async function tap(invocation: Tapping): Promise<ExitCode> {
  const { flags, command, output } = invocation;
  const path = checkedPath(invocation);
  const warned = new Set<string>();
  const warn = (message: string): void => {
    if (warned.has(message) || warned.size >= MOST_WARNINGS) return;
    warned.add(message);
    output.note(`rmp-tui tap: warning: ${message}`);
  };
  const tap = new Tap(new TapFile(path, warn), warn);
  try {
    return endAs(await ((flags.listen ?? flags.otlp) ? serve(invocation, tap) : tapStdio(tap, command)));
  } catch (failure) {
    if (!(failure instanceof StartError)) throw failure;
    output.note(`rmp-tui: ${failure.message}`);
    return endAs(failure.exitCode);
  }
}

function checkedPath({ files, command, flags: { out, listen, to, otlp } }: Tapping): string {
  const refuse = (flaw: string): never => {
    throw new UsageError(`${flaw}; see rmp-tui tap --help`);
  };
  if (files.length > 0)
    refuse(`tap takes its command after "--", as in: tap --out run.jsonl -- ${files.join(" ")}`);
  if (otlp && (listen ?? to)) refuse("tap takes --otlp, or --listen with --to, but not both");
  if (!listen !== !to) refuse("--listen PORT and --to URL go together");
  if (listen && command.length > 0) refuse("tap takes a command or --listen, but not both");
  if (!listen && !otlp && command.length === 0)
    refuse("tap needs -- COMMAND, --listen PORT --to URL, or --otlp PORT");
  const isLocal = to && (to.hostname === listen?.host || /^(?:localhost|127\.0\.0\.1)$/.test(to.hostname));
  if (
    isLocal &&
    Number(to.port) === listen?.port &&
    to.port &&
    /^(?:localhost|127\.0\.0\.1|0\.0\.0\.0|::)$/.test(listen.host)
  )
    refuse("--to names the tap's own port, and not the real server's");
  if (out === "-") refuse("--out must be a file; --follow shows it as it grows");
  return out ?? refuse("tap needs --out FILE, to record in");
}

async function serve({ flags, command, output }: Tapping, tap: Tap): Promise<ExitStatus> {
  const { httpTap, listen, otlpTap, tcpTap } = await import("../../traffic/network-tap.door.js");
  const { to } = flags;
  const server = to ? (to.protocol === "tcp:" ? tcpTap : httpTap)(tap, to) : otlpTap(tap);
  const address = await listen(server, (flags.listen ?? flags.otlp) as NonNullable<typeof flags.listen>, tap);
  tap.file.open();
  // A receiver has no connection to keep up, and nothing to do but record.
  if (!to && !tap.file.isOpen && command.length === 0) return EXIT.fault;
  const url = to
    ? `${to.protocol.replace(/(http|ws)s/, "$1")}//${address}${to.pathname}`
    : `http://${address}/v1/traces`;
  if (command.length > 0) {
    const env = {
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://${address}`,
      OTEL_EXPORTER_OTLP_PROTOCOL: "http/protobuf",
      ...process.env,
      OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: url,
      OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: "http/protobuf",
    };
    return (await start(command, { stdio: "inherit", env })).status;
  }
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => resolve(EXIT.ok));
    output.note(`Listening on ${url} and recording in ${tap.file.path}; Ctrl-C stops.`);
  });
}

/** Ends this process as the command ended. */
function endAs(status: ExitStatus): never {
  if (typeof status === "number") process.exit(status);
  // Node ignores or handles some signals; taking a listener off gives the system's default back.
  if (status !== "SIGKILL") process.on(status, () => {}).removeAllListeners(status);
  process.kill(process.pid, status);
  process.exit(128 + constants.signals[status]);
}
