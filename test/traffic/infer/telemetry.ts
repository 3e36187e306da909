// Runs as the spans that an SDK would export: on clocks that disagree, rounded, shuffled, and now and then lost.
import type { Done, Made } from "./system.js";

const EPOCH = 1_700_000_000_000;
/** How often a trace lacks one of its spans. */
const LOSS = 0.02;

const skewOf = (service: string): number =>
  ([...service].reduce((sum, c) => sum * 31 + c.charCodeAt(0), 0) % 4001) - 2000;

/** In Zipkin's form. `isRounded`: a span starts at a whole millisecond, as in the JavaScript SDK. */
export function spansOf(
  root: Made,
  trace: number,
  random: () => number,
  { isRounded = false, mayLose = true } = {},
): object[] {
  const spans: { kind: string; tags: object }[] = [];
  const traceId = trace.toString(16).padStart(16, "0");
  let ids = 0;
  const fresh = (): string => (++ids).toString(16).padStart(16, "0");
  const pause = (): number => 0.05 + random() * random() * 2;

  function emit(
    id: string,
    parentId: string,
    kind: string,
    serviceName: string,
    [start, end]: number[],
    name: string,
    tags: object,
  ): void {
    const time = EPOCH + skewOf(serviceName) + start;
    const timestamp = Math.round(1000 * (isRounded ? Math.floor(time) : time));
    const span = {
      traceId,
      id,
      parentId,
      kind,
      name,
      localEndpoint: { serviceName },
      timestamp,
      duration: Math.ceil(1000 * (end - start)),
      tags,
    };
    spans.push(span);
  }

  function serve({ to, status, steps }: Made, parent: string, start: number): number {
    const id = fresh();
    const end = lay(steps, to.service, id, start + pause()) + to.milliseconds * (0.5 + random());
    const http = { "http.method": "GET", "http.route": to.route, "http.status_code": `${status}` };
    if (to.kind === "consumer")
      emit(id, parent, "CONSUMER", to.service, [start, end], "process", {
        "messaging.destination.name": to.route,
      });
    else if (to.kind === "http") emit(id, parent, "SERVER", to.service, [start, end], "GET", http);
    return end;
  }

  function call(made: Made, service: string, parent: string, start: number): number {
    const { to, status, isTimedOut } = made;
    const id = fresh();
    const served = serve(made, id, start + pause() / 4);
    const end =
      to.kind === "consumer" ? start + 0.3 : isTimedOut ? (start + served) / 2 : served + pause() / 4;
    const outcome = isTimedOut ? { error: "timeout" } : { "http.status_code": `${status}` };
    const tags = {
      http: { "http.method": "GET", "http.url": `http://${to.service}.internal:8080${to.route}`, ...outcome },
      database: { "db.system": to.service },
      consumer: { "messaging.system": "kafka", "messaging.destination.name": to.route },
    }[to.kind];
    emit(id, parent, to.kind === "consumer" ? "PRODUCER" : "CLIENT", service, [start, end], to.route, tags);
    return end;
  }

  function lay(steps: readonly Done[], service: string, parent: string, start: number): number {
    return steps.reduce((time, step) => {
      if (step.kind === "call") return call(step, service, parent, time) + pause();
      return Math.max(...step.arms.map((arm) => lay(arm, service, parent, time + random() * 0.5)));
    }, start);
  }

  serve(root, undefined, 10_000 * trace + random());
  // A database's span leaves no sign when it is lost, so nobody could tell that from a skipped query.
  const lost = mayLose && random() < LOSS ? spans[Math.floor(random() * spans.length)] : undefined;
  const kept = spans.filter((span) => span !== lost || "db.system" in span.tags);
  return kept
    .map((span) => [random(), span] as const)
    .sort((a, b) => a[0] - b[0])
    .map(([, span]) => span);
}
