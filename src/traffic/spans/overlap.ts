// When one call of a handler cannot have waited for another.
import { type RecordedMessage, spanPayloadOf } from "../events.js";

/** Some SDKs round a start down to a whole millisecond. */
const ROUNDING = 0.999;

/** The latest that the call can have started on its caller's clock. NaN if the caller has no span for it. */
export function startOf(request: RecordedMessage): number {
  const { span, server } = spanPayloadOf(request) ?? {};
  const { time = Number.NaN } = request;
  return span === server ? Number.NaN : time + (Number.isInteger(time) ? ROUNDING : 0);
}

/**
 * A call that starts before this did not wait for that one. A span may go on after its reply has come, while the
 * body is read, so only its first half counts.
 */
export function middleOf(request: RecordedMessage, reply: RecordedMessage | undefined): number {
  const { time: start = Number.NaN } = request;
  return Number.isNaN(startOf(request)) ? Number.NaN : (start + Math.max(start, reply?.time ?? start)) / 2;
}
