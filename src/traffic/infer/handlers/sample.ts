// What one handler did in one trace, and the ways to cut that up.

/** A call that a handler makes, or the handler's usual reply. */
export interface Target {
  readonly kind: "request" | "notification" | "reply";
  readonly to: string;
  readonly label: string;
  /** Whether the label is a pattern for many. */
  readonly isPattern?: boolean;
}

export interface Call {
  readonly target: Target;
  /** Calls with one place are taken to come from one line of the program. At first there is one for each target. */
  readonly place: string;
  /** Empty if it has no reply. */
  readonly status: string;
  /** Positions in the trace's likeliest order, so two calls overlap only if they surely did. */
  readonly start: number;
  readonly end: number;
  /** A call that starts before this position cannot have waited for it. */
  readonly middle: number;
}

/** A reply other than the usual one, with the calls that came after it. */
export interface Exit {
  readonly status: string;
  readonly late: readonly Call[];
}

export interface Sample {
  /** In the order of their starts. */
  readonly calls: readonly Call[];
  /** `open`: it goes on with whatever follows. `cut`: nothing is known of what it did next. */
  readonly ending: "open" | "cut" | Exit;
  /** How many runs it stands for. */
  readonly weight: number;
}

export type Places = ReadonlySet<string>;

export function weightOf(samples: readonly Sample[]): number {
  return samples.reduce((sum, { weight }) => sum + weight, 0);
}

export function exits({ ending }: Sample): boolean {
  return typeof ending === "object";
}

export function touches({ calls }: Sample, places: Places): boolean {
  return calls.some(({ place }) => places.has(place));
}

export function placesOf(samples: readonly Sample[]): Set<string> {
  const places = new Set<string>();
  for (const { calls } of samples) for (const { place } of calls) places.add(place);
  return places;
}

/** The part in those places. It has the sample's ending if nothing else is left. */
export function within(sample: Sample, places: Places): Sample {
  const calls = sample.calls.filter(({ place }) => places.has(place));
  return { ...sample, calls, ending: calls.length === sample.calls.length ? sample.ending : "open" };
}

export function without(sample: Sample, places: Places): Sample {
  return { ...sample, calls: sample.calls.filter(({ place }) => !places.has(place)) };
}

/** What `within` leaves. */
export function beyond(samples: readonly Sample[], places: Places): Sample[] {
  return samples
    .map((sample) => without(sample, places))
    .filter(({ calls, ending }) => calls.length > 0 || ending === "open");
}
