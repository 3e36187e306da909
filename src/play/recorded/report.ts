// The outcome of a play, as data and in words.
import { count, grouped, type Json, showData } from "../../support/index.js";
import type { PlayFinding } from "./faults.js";
import type { Player } from "./player.js";

export interface PlayTotal {
  readonly ok: boolean;
  readonly role: string;
  /** Null if there is none for this traffic. */
  readonly protocol: string | null;
  readonly sent: number;
  readonly received: number;
  /** Of those received, how many were as recorded. */
  readonly matched: number;
  readonly warnings: number;
  /** The values that the live side made up afresh. */
  readonly mapped: readonly { readonly recorded: Json; readonly live: Json }[];
}

const SHOWN_MAPPINGS = 3;

export function totalOf({ role, transcript, fault, findings, matched, pairing }: Player): PlayTotal {
  const sent = transcript.messages.filter(({ from }) => from === role).length;
  return {
    ok: !fault,
    role,
    protocol: transcript.protocol ?? null,
    sent,
    received: transcript.messages.length - sent,
    matched,
    warnings: findings.filter(({ severity }) => severity === "warning").length,
    mapped: pairing.handles.mapped.map(([recorded, live]) => ({ recorded, live })),
  };
}

export function totalLine({
  ok,
  role,
  protocol,
  sent,
  received,
  matched,
  warnings,
  mapped,
}: PlayTotal): string {
  const shown = mapped
    .slice(0, SHOWN_MAPPINGS)
    .map(({ recorded, live }) => `${showData(recorded)} as ${showData(live)}`);
  const rest = mapped.length > shown.length ? ` and ${mapped.length - shown.length} more` : "";
  const notes = [
    warnings > 0 && count(warnings, "warning"),
    mapped.length > 0 && `mapped ${shown.join(", ")}${rest}`,
    `checked ${protocol === null ? "against no protocol" : `as ${protocol}`}`,
  ];
  const traffic = `${count(sent, "message")} sent, ${grouped(received)} received, ${grouped(matched)} as recorded`;
  return `played ${role}: ${traffic}: ${ok ? "ok" : "failed"} (${notes.filter(Boolean).join("; ")})`;
}

export function findingHead({ at, severity, status, message }: PlayFinding): string {
  return `${at}: ${severity === "warning" ? severity : status}: ${message}`;
}
