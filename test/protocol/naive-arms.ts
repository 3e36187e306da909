// A second opinion on global types with parallel arms. It imports nothing from the product, and writes its own inputs.

export type Term =
  | { readonly kind: "end" }
  /** A message that has been sent, and is still to be received. */
  | {
      readonly kind: "flight";
      readonly from: string;
      readonly to: string;
      readonly label: string;
      readonly next: Term;
    }
  | { readonly kind: "choice"; readonly branches: readonly Term[] }
  | {
      readonly kind: "message";
      readonly from: string;
      readonly to: string;
      readonly label: string;
      readonly next: Term;
    }
  | { readonly kind: "par"; readonly arms: readonly Term[]; readonly next: Term }
  | { readonly kind: "loop"; readonly body: () => Term };

const END: Term = { kind: "end" };
const ROLES = ["A", "B", "C", "D"];

/** `A>B!m` is A's send of m to B, and `A>B?m` is B's receipt of it. */
export type Event = string;

const actorOf = (event: Event): string => (event[3] === "!" ? event[0] : event[2]);

/** A label names the arms that it is in, each by a letter for the par and a digit. */
function areParallel(one: Event, other: Event): boolean {
  return (one.match(/[a-z]\d/g) ?? []).some((arm) =>
    new RegExp(`${arm[0]}[^${arm[1]}]`).test(other.slice(5)),
  );
}

/** A random type with at least one par. */
export function randomArms(below: (limit: number) => number): { text: string; start: Term } {
  const roles = ROLES.slice(0, 3 + below(2));
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)];
  type Loops = readonly (readonly [string, Term])[];
  let [names, forks] = [0, 0];
  function message(
    left: number,
    loops: Loops,
    from: string,
    tag: string,
    label: string,
    pars: number,
  ): [string, Term] {
    const to = pick(roles.filter((role) => role !== from));
    const [text, next] = write(left - 1, loops, to, tag, pars);
    return [
      `${from} -> ${to} : ${label}${tag}. ${text}`,
      { kind: "message", from, to, label: label + tag, next },
    ];
  }
  function par(left: number, loops: Loops, from: () => string, tag: string, pars: number): [string, Term] {
    const letter = String.fromCharCode("c".charCodeAt(0) + forks++);
    const arms = Array.from({ length: below(6) === 0 ? 3 : 2 }, (_, at) => {
      const own = `${tag}${letter}${at}`;
      const inner = below(8) === 0 ? pars - 1 : 0;
      return below(3) === 0
        ? write(1 + below(2), [], from(), own, inner)
        : message(1 + below(2), [], from(), own, "a", inner);
    });
    const [text, next] = write(Math.min(left - 1, below(3)), loops, from(), tag, pars - 1);
    return [
      `par {${arms.map(([arm]) => arm).join(", ")}}. ${text}`,
      { kind: "par", arms: arms.map(([, arm]) => arm), next },
    ];
  }
  function write(left: number, loops: Loops, informed: string, tag: string, pars: number): [string, Term] {
    if (left <= 0) return below(2) === 0 && loops.length > 0 ? [...pick(loops)] : ["end", END];
    const sender = (): string => (below(5) === 0 ? pick(roles) : informed);
    if (pars > 0 && below(left) === 0) return par(left, loops, sender, tag, pars);
    const name = `X${names++}`;
    const loop: Term = { kind: "loop", body: () => body };
    const inner: Loops = below(5) === 0 ? [...loops, [name, loop]] : loops;
    const from = sender();
    const branches = (below(2) === 0 ? ["a", "b"] : [pick(["a", "b"])]).map((label, at, all) =>
      pars > 0 && all.length > 1 && at === 0 && below(5) === 0
        ? par(left, inner, () => from, tag, pars)
        : message(left - at, inner, from, tag, label, pars),
    );
    const body: Term = { kind: "choice", branches: branches.map(([, branch]) => branch) };
    const text =
      branches.length > 1
        ? `choice at ${from} {${branches.map(([each]) => each).join(", ")}}`
        : branches[0][0];
    return [inner === loops ? text : `rec ${name}. ${text}`, loop];
  }
  for (;;) {
    forks = 0;
    const [text, start] = write(1 + below(3), [], "A", "", 2);
    if (text.includes("par")) return { text, start };
  }
}

function isOver(term: Term): boolean {
  return term.kind === "end" || (term.kind === "par" && term.arms.every(isOver) && isOver(term.next));
}

/** What can happen next if each message is received before its arm goes on, and all arms end before what follows. */
export function eventsOf(term: Term): [Event, Term][] {
  switch (term.kind) {
    case "end":
      return [];
    case "message":
      return [[`${term.from}>${term.to}!${term.label}`, { ...term, kind: "flight" }]];
    case "flight":
      return [[`${term.from}>${term.to}?${term.label}`, term.next]];
    case "choice":
      return term.branches.flatMap(eventsOf);
    case "loop":
      return eventsOf(term.body());
    case "par":
      if (term.arms.every(isOver)) return eventsOf(term.next);
      return term.arms.flatMap((arm, at) =>
        eventsOf(arm).map(([event, rest]): [Event, Term] => [
          event,
          { ...term, arms: term.arms.with(at, rest) },
        ]),
      );
  }
}

/** Whether some such run begins, for every role, with what that role has done in each arm. */
export function isRunOf(start: Term, events: readonly Event[]): boolean {
  const ids = new Map<unknown, number>();
  const idOf = (thing: unknown): number => ids.get(thing) ?? ids.set(thing, ids.size).size - 1;
  const keyOf = (term: Term): string => {
    if (term.kind === "par") return `(${term.arms.map(keyOf)})${idOf(term.next)}`;
    return term.kind === "flight" ? `${term.from}${term.to}${term.label}${idOf(term.next)}` : `${idOf(term)}`;
  };
  const seen = new Set<string>();
  const fits = (term: Term, rest: readonly Event[]): boolean => {
    if (rest.length === 0) return true;
    if (seen.size === seen.add(`${keyOf(term)} ${rest}`).size) return false;
    return eventsOf(term).some(([event, next]) => {
      const at = rest.findIndex((each) => actorOf(each) === actorOf(event) && !areParallel(each, event));
      return at < 0 ? fits(next, rest) : rest[at] === event && fits(next, rest.toSpliced(at, 1));
    });
  };
  return fits(start, events);
}
