// What a line of a program's standard output means.
import { decodeFrame } from "../../connect/index.js";
import type { Answer } from "../../engine/index.js";
import { type LocalState, movesOf, type Role } from "../../protocol/index.js";
import { excerpt, flawInData, type Json, showMessage } from "../../support/index.js";

export type SendAnswer = Extract<Answer, { op: "send" }>;

export const MAX_LINE_BYTES = 16 * 1024 * 1024;

/** The send, which the monitor has yet to judge; or the end of the sentence "the program wrote …". */
export function sendIn(line: string, role: Role, state: LocalState): SendAnswer | string {
  if (line.length > MAX_LINE_BYTES) return `a line that is over the limit of ${MAX_LINE_BYTES / 2 ** 20} MiB`;
  const frame = decodeFrame(line, Number.POSITIVE_INFINITY, state);
  if (typeof frame === "string") return `${frame} (its stdout is for frames; other output goes to stderr)`;
  const { from = role.name, label = null, values = [] } = frame;
  if (from !== role.name)
    return `a frame that claims to be from ${excerpt(from)}, though it plays ${role.name}`;
  const flaw = flawInData(values);
  if (flaw) return `a frame that holds ${flaw}`;
  const peer = frame.to ?? onlyPeer(state, label);
  if (peer === undefined)
    return `${showMessage(label, values)} with no "to", where it could be for several peers`;
  return { op: "send", peer, label, values: values as Json[] };
}

function onlyPeer(state: LocalState, label: string | null): string | undefined {
  const sends = movesOf(state, "send");
  const [meant, rival] = sends.filter((send) => send.label === label);
  // No peer takes that label, so the monitor refuses it whichever is named.
  return rival ? undefined : (meant ?? sends[0])?.peer.name;
}
