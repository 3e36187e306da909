import { type RecordedMessage, spanPayloadOf } from "../events.js";

/**
 * A job, such as a scheduled task, has no request. To a slice it is a handler all the same, which its service
 * starts by sending itself the job's name. Gives that message, for one of the job's calls.
 */
export function startOfJob(call: RecordedMessage): RecordedMessage | undefined {
  const { parent: span, job } = spanPayloadOf(call) ?? {};
  if (job === undefined || !span || call.part === "reply") return undefined;
  const payload = { span, parent: null, server: span, attributes: {} };
  return { ...call, to: call.from, label: job, part: "notification", call: undefined, payload, after: [] };
}
