import type { Json } from "../../support/index.js";
import type { Place } from "../events.js";

const KINDS = ["internal", "server", "client", "producer", "consumer"] as const;
export type SpanKind = (typeof KINDS)[number];

export type Attributes = { readonly [key: string]: Json };

/** A span, whichever format it came in. */
export interface TraceSpan extends Place {
  readonly trace: string;
  readonly id: string;
  /** Empty for a root. */
  readonly parent: string;
  /** The ids of the spans that it links to. */
  readonly links: readonly string[];
  readonly service: string;
  readonly kind: SpanKind;
  readonly name: string;
  /** Milliseconds, on its own service's clock. */
  readonly start: number;
  readonly end: number;
  readonly isError: boolean;
  readonly attributes: Attributes;
}

/** From `server`, `SERVER` or `SPAN_KIND_SERVER`. */
export function spanKindOf(word: unknown): SpanKind | undefined {
  const lower = String(word).toLowerCase();
  return KINDS.find((kind) => lower.endsWith(kind));
}
