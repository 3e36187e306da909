// Starting other programs, which most commands never do.
export { type Child, type ChildOptions, describeEnding, type Ending, startChild, stopTree } from "./child.js";
export { atDeath } from "./death.js";
