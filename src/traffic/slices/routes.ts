// Which slices watch a message, and how it finds its instance in each. It is worked out once for each label.
import type { Selector } from "../../language/index.js";
import { edgesAt, isSliceOver, type Pattern, type Slice } from "../../protocol/index.js";
import type { Json } from "../../support/index.js";
import type { RecordedMessage } from "../events.js";

export type Part = NonNullable<Selector["part"]>;

/** A message without its payload. Stray output has no receiver and no label. */
interface Heading {
  readonly from: string;
  readonly to: string;
  readonly part: Part;
  readonly label: string;
}

/**
 * `by` a key; `about` a request; as the `answer` to one; as the `first` of an instance of its own; or as part of
 * the `whole` connection or handler.
 */
type Link = "by" | "about" | "answer" | "first" | "whole";

export interface Route {
  readonly cast: Cast;
  readonly link: Link;
  readonly path: readonly string[];
  /** By the index of an edge. */
  readonly fits: readonly boolean[];
  /** Null if it watches the message whatever its payload. */
  readonly selects: ((payload: Json) => boolean) | null;
  /** Whether it fits an edge at the start. */
  readonly mayOpen: boolean;
  /** A quick way to see that an instance would open and close at once, without a fault. */
  readonly passes: ((payload: Json) => boolean) | null;
}

/** A slice with the two roles that `for any` stands for. */
export interface Cast {
  readonly index: number;
  readonly slice: Slice;
  readonly roles: readonly string[];
  /** The patterns that need no instance to be open, and those that a response reaches through its request. */
  readonly openers: ReadonlySet<Pattern>;
  readonly answers: ReadonlySet<Pattern>;
  /** Whether any message finds its instance through a request. */
  readonly followsRequests: boolean;
}

/** Labels are the traffic's, so there may be no end of them. */
const MOST_LABELS = 10_000;

/** The labels that the formats give to responses. */
const RESPONSE_LABEL = /^(?:result|error|ok|[\d*]+)$/;

export function partOf({ part }: RecordedMessage): Part {
  return part === "reply" ? "response" : part;
}

/** A name from the traffic as a protocol writes it: the service `cart-api` is the role `cart_api`. */
export function roleWord(name: string): string {
  return name.normalize().replace(/[^\p{L}\p{N}\p{M}_]|^(?=\p{N})/gu, "_");
}

export function plays(name: string, role: string): boolean {
  return name === role || roleWord(name) === role;
}

/** Leaves out the pattern's `when`. */
export function fitsHeading(
  pattern: Pattern,
  heading: Heading,
  from = pattern.from,
  to = pattern.to,
): boolean {
  const { part } = pattern;
  if (!plays(heading.from, from)) return false;
  if (heading.part === "stray") return part === "stray";
  return plays(heading.to, to) && (part ?? heading.part) === heading.part && pattern.names(heading.label);
}

export function roleIn({ slice, roles }: Pick<Cast, "slice" | "roles">, name: string): string {
  return roles[slice.declaration.anyRoles.findIndex((role) => role.name === name)] ?? name;
}

export class Router {
  private readonly known = new Map<string, (Heading & { readonly routes: readonly Route[] })[]>();
  private readonly casts = new Map<string, Cast>();

  constructor(readonly slices: readonly Slice[]) {}

  routes(from: string, to: string, part: Part, label: string): readonly Route[] {
    const headings = this.known.get(label) ?? [];
    for (const each of headings)
      if (each.from === from && each.to === to && each.part === part) return each.routes;
    const heading = { from, to, part, label };
    const routes = this.slices.flatMap((slice, index) => {
      const ends = [from, to];
      const orders = slice.declaration.anyRoles.length < 2 ? [[]] : [ends, ends.toReversed()];
      return orders.flatMap((roles) => routesOf(this.cast(slice, index, roles), heading));
    });
    if (this.known.size === MOST_LABELS) this.known.clear();
    this.known.set(label, [...headings.slice(-MOST_LABELS), { ...heading, routes }]);
    return routes;
  }

  private cast(slice: Slice, place: number, roles: readonly string[]): Cast {
    const key = JSON.stringify([place, ...roles]);
    let cast = this.casts.get(key);
    if (!cast) {
      const openers = new Set([...edgesAt(slice.start).map(({ pattern }) => pattern), ...slice.watching]);
      const answers = answersIn(slice, openers);
      const followsRequests =
        answers.size > 0 || slice.edges.some(({ pattern }) => pattern.link?.kind === "about");
      cast = { index: this.casts.size, slice, roles, openers, answers, followsRequests };
      this.casts.set(key, cast);
    }
    return cast;
  }
}

function answersIn({ edges }: Slice, openers: ReadonlySet<Pattern>): Set<Pattern> {
  const patterns = edges.map(({ pattern }) => pattern);
  const directions = new Set(patterns.map(({ from, to }) => `${from} ${to}`));
  const isAnswer = ({ link, part, from, to }: Pattern): boolean =>
    !link && (part ?? "response") === "response" && directions.has(`${to} ${from}`);
  return new Set(patterns.filter((pattern) => isAnswer(pattern) && !openers.has(pattern)));
}

function routesOf(cast: Cast, heading: Heading): Route[] {
  const { slice, openers, answers } = cast;
  const { per, anyRoles } = slice.declaration;
  const caller = anyRoles.length === 1 ? anyRoles[0]?.name : undefined;
  const castAs = (role: string, name: string): string => (role === caller ? name : roleIn(cast, role));
  const fits = (pattern: Pattern, given = heading): boolean =>
    fitsHeading(pattern, given, castAs(pattern.from, given.from), castAs(pattern.to, given.to));
  const linkOf = (pattern: Pattern): Link | undefined => {
    if (per === "handler") return "whole";
    if (heading.part === "response" && answers.has(pattern)) return "answer";
    return pattern.link?.kind ?? (per ? "whole" : openers.has(pattern) ? "first" : undefined);
  };
  // Where a slice expects `result`, an `error` is its business too.
  const isOtherAnswer = (pattern: Pattern): boolean =>
    heading.part === "response" &&
    RESPONSE_LABEL.test(pattern.label ?? "") &&
    fits(pattern, { ...heading, label: pattern.label ?? "" });
  const groups = new Map<string, Pattern[]>();
  for (const pattern of [...slice.edges.map((edge) => edge.pattern), ...slice.watching]) {
    const link = linkOf(pattern);
    if (!link || !(fits(pattern) || ((link === "answer" || link === "by") && isOtherAnswer(pattern))))
      continue;
    // To watch `any` is to forbid speaking out of turn, which a response never is.
    if (
      heading.part === "response" &&
      slice.watching.includes(pattern) &&
      !pattern.part &&
      pattern.label === null
    )
      continue;
    const key = JSON.stringify([link, pattern.link?.path]);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(pattern);
  }
  return [...groups.values()].map((patterns): Route => {
    const [first] = patterns as [Pattern];
    const fitting = new Set(patterns.filter((pattern) => fits(pattern)));
    const isSure = linkOf(first) === "answer" || patterns.some(({ selects }) => !selects);
    return {
      cast,
      link: linkOf(first) as Link,
      path: first.link?.path ?? [],
      fits: slice.edges.map(({ pattern }) => fitting.has(pattern)),
      selects: isSure ? null : (payload) => patterns.some(({ selects }) => selects?.(payload)),
      mayOpen: [...fitting].some((pattern) => openers.has(pattern)),
      passes: passingOf(slice, fitting),
    };
  });
}

function passingOf({ start, initial }: Slice, fitting: ReadonlySet<Pattern>): Route["passes"] {
  const { option: edge, assignments = [] } =
    start.options.find(({ option }) => option.kind === "fork" || fitting.has(option.pattern)) ?? {};
  if (edge?.kind !== "edge" || edge.pattern.selects || assignments.length > 0) return null;
  const { demand, next } = edge;
  return next.broken || !isSliceOver(next.state)
    ? null
    : (payload) => demand.holds(demand.bind(initial, payload), payload);
}
