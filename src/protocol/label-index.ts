// Finding a label among the branches of a choice, which may have thousands.

interface Labelled {
  /** Undefined takes any label. */
  readonly label: string | null | undefined;
}

/** The branches with one label, and where each is. */
interface Group<Branch> extends Labelled {
  readonly branches: Branch[];
  readonly places: number[];
  /** The label that is written next. */
  next: Group<Branch> | null;
}

interface Index<Branch> {
  readonly groups: Map<Labelled["label"], Group<Branch>>;
  latest: Group<Branch> | undefined;
}

/** A list up to this length is quicker to search than to index. */
export const NARROW_CHOICE = 16;

const NONE: readonly never[] = [];

const indexes = new WeakMap<readonly Labelled[], Index<Labelled>>();

function indexOf(branches: readonly Labelled[]): Index<Labelled> {
  const index: Index<Labelled> = { groups: new Map(), latest: undefined };
  for (const [at, branch] of branches.entries()) {
    let group = index.groups.get(branch.label);
    if (!group) {
      group = { label: branch.label, branches: [], places: [], next: null };
      index.groups.set(branch.label, group);
      if (index.latest) index.latest.next = group;
      index.latest = group;
    }
    group.branches.push(branch);
    group.places.push(at);
  }
  indexes.set(branches, index);
  return index;
}

/** Labels are mostly asked for in the order in which they are written, and then need no hashing. */
function groupOf(branches: readonly Labelled[], label: string | null): Group<Labelled> | undefined {
  const index = indexes.get(branches) ?? indexOf(branches);
  const { latest, groups } = index;
  if (latest?.next?.label === label) index.latest = latest.next;
  else if (latest?.label !== label) index.latest = groups.get(label) ?? groups.get(undefined);
  return index.latest;
}

/** Where the branches with that label are, in a list that is wider than `NARROW_CHOICE`. */
export function placesOf(branches: readonly Labelled[], label: string | null): readonly number[] {
  return groupOf(branches, label)?.places ?? NONE;
}

/** Those of the branches that may have the label, in their order. */
export function narrowedTo<Branch extends Labelled>(
  branches: readonly Branch[],
  label: string | null,
): readonly Branch[] {
  if (branches.length <= NARROW_CHOICE) return branches;
  return (groupOf(branches, label)?.branches as Branch[] | undefined) ?? NONE;
}
