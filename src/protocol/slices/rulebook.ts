import { loadModule, type Module, type SliceFile } from "../../language/index.js";
import { builtInPath, readSource } from "../../support/index.js";
import { patternOf } from "./conditions.js";
import { sliceGraph } from "./graph.js";
import type { Pattern, Slice } from "./slice.js";

/** The slices of one file, and the files that it imports. */
export interface Rulebook {
  readonly path: string;
  readonly slices: readonly Slice[];
  readonly beginnings: readonly Pattern[];
  /** A message that fits `first` begins a further session, once one has fitted `after`. */
  readonly restarts: readonly { readonly first: Pattern; readonly after: Pattern }[];
  /** The sender of such a message leaves, as if it had hung up. */
  readonly endings: readonly Pattern[];
  /** Whether nothing more is owed for a request once its sender has hung up on it. */
  readonly hangUpCancels: boolean;
  /** Imports that always apply. They may lead in a circle. */
  readonly includes: readonly Rulebook[];
  /** The earliest message that fits any of these picks the first that it fits. */
  readonly choices: readonly { readonly when: Pattern; readonly rulebook: Rulebook }[];
  /** Applies if no message fits a choice. */
  readonly otherwise: Rulebook | undefined;
}

/** Undefined unless the module or its imports declare slices. */
export function rulebookOf({ sliceFile }: Module): Rulebook | undefined {
  return sliceFile && build(sliceFile, new Map());
}

/** That of a built-in protocol, or of a file. */
export function rulebookNamed(name: string): Rulebook | undefined {
  return rulebookOf(loadModule((name.includes(".") ? undefined : builtInPath(name)) ?? name, readSource));
}

/** The built-in protocols, each of which applies to the connections of its kind. */
export function builtInRulebook(): Rulebook {
  return rulebookNamed("detect") as Rulebook;
}

function build(file: SliceFile, made: Map<SliceFile, Rulebook>): Rulebook {
  const known = made.get(file);
  if (known) return known;
  let slices: Slice[] | undefined;
  const rulebook = {
    path: file.source.path,
    // On demand, since most of the files that are to choose from never apply.
    get slices() {
      slices ??= file.slices.map(sliceGraph);
      return slices;
    },
    beginnings: file.beginnings.filter(({ after }) => !after).map(patternOf),
    restarts: file.beginnings.flatMap((each) =>
      each.after ? { first: patternOf(each), after: patternOf(each.after) } : [],
    ),
    endings: file.endings.filter((each) => each !== "hangup").map(patternOf),
    hangUpCancels: file.endings.includes("hangup"),
    includes: [] as Rulebook[],
    choices: [] as Rulebook["choices"][number][],
    otherwise: undefined as Rulebook | undefined,
  };
  made.set(file, rulebook);
  for (const { file: imported, condition } of file.imports) {
    const other = build(imported, made);
    if (!condition) rulebook.includes.push(other);
    else if (condition === "otherwise") rulebook.otherwise ??= other;
    else rulebook.choices.push({ when: patternOf(condition), rulebook: other });
  }
  return rulebook;
}

/** Every file that may apply, the given one first. */
export function rulebooksIn(root: Rulebook): Rulebook[] {
  const all = new Set([root]);
  for (const { includes, choices, otherwise } of all)
    for (const each of [...includes, ...choices.map(({ rulebook }) => rulebook), otherwise])
      if (each) all.add(each);
  return [...all];
}
