import { groupBy } from "./outlook.js";

/** An edge between states numbered from 0. */
interface Arrow {
  readonly symbol: string;
  readonly next: number;
}

/**
 * Hopcroft's algorithm. Gives each state of a deterministic automaton the number of its class: two states
 * share one exactly when they allow the same sequences of symbols.
 */
export function equivalenceClasses(states: readonly (readonly Arrow[])[]): number[] {
  const incoming = states.map((): { symbol: string; source: number }[] => []);
  for (const [source, arrows] of states.entries())
    for (const { symbol, next } of arrows) incoming[next]?.push({ symbol, source });

  const classOf = states.map(() => 0);
  const classes = [new Set(states.keys())];
  const splitters = [0];
  const split = (index: number, marked: number[]): void => {
    const members = classes[index];
    if (!members || marked.length === members.size) return;
    let leaving = new Set(marked);
    if (2 * marked.length > members.size) {
      const staying = leaving;
      leaving = new Set([...members].filter((state) => !staying.has(state)));
    }
    for (const state of leaving) {
      members.delete(state);
      classOf[state] = classes.length;
    }
    splitters.push(classes.length);
    classes.push(leaving);
  };

  for (let splitter = splitters.pop(); splitter !== undefined; splitter = splitters.pop()) {
    const arrows = [...(classes[splitter] ?? [])].flatMap((state) => incoming[state] ?? []);
    for (const group of groupBy(arrows, ({ symbol }) => symbol).values()) {
      const sources = group.map(({ source }) => source);
      for (const [index, marked] of groupBy(sources, (state) => classOf[state] ?? 0)) split(index, marked);
    }
  }
  return classOf;
}
