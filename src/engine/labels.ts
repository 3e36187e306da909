// Finding a label among the branches of a choice, which may have thousands.

interface Labelled {
  /** Undefined takes any label. */
  readonly label: string | null | undefined;
}

/** A list up to this length is quicker to search than to index. */
export const NARROW_CHOICE = 16;

const NONE: readonly number[] = [];

const indexes = new WeakMap<readonly Labelled[], Map<Labelled["label"], number[]>>();

/** Where the branches with that label are, in a list that is wider than `NARROW_CHOICE`. */
export function placesOf(branches: readonly Labelled[], label: string | null): readonly number[] {
  let index = indexes.get(branches);
  if (!index) {
    index = new Map();
    for (const [at, branch] of branches.entries()) {
      const places = index.get(branch.label);
      if (places) places.push(at);
      else index.set(branch.label, [at]);
    }
    indexes.set(branches, index);
  }
  return index.get(label) ?? index.get(undefined) ?? NONE;
}

/** Those of the branches that may have the label, in their order. */
export function narrowedTo<Branch extends Labelled>(
  branches: readonly Branch[],
  label: string | null,
): readonly Branch[] {
  return branches.length <= NARROW_CHOICE ? branches : placesOf(branches, label).map((at) => branches[at] as Branch);
}
