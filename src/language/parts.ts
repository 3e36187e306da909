import { error, InputError, type Span } from "../support/index.js";
import type { Expression, GlobalType, Identifier } from "./terms.js";

/** Calls that each make two more, or that permute many roles, multiply a short text without bound. */
const MAX_INSTANCES = 50_000;
const MAX_CALLED_STATEMENTS = 300_000;

/** The part to go on with; null for `end`. */
export type Jump = string | null;

/** Parts that come from one loop or protocol are numbered, which nobody need see. */
export function writtenName(part: string): string {
  return part.replace(/#\d+$/, "");
}

export function jump(to: Jump, span: Span, operands: readonly Expression[] = []): GlobalType {
  if (to === null) return { kind: "end", span };
  return { kind: "variable", name: to, ...(operands.length > 0 && { operands }), span };
}

/** The parts of a protocol whose calls are being expanded, and the instances of protocols that it has reached. */
export class Parts<Instance> {
  readonly types = new Map<string, GlobalType>();
  /** By the name of the part that each becomes. It grows while it is gone through. */
  readonly instances = new Map<string, Instance>();
  private readonly usesOfName = new Map<string, number>();
  private readonly namesByKey = new Map<string, string>();
  private calledStatements = 0;

  constructor(private readonly root: Identifier) {}

  freshName(wanted: string): string {
    const written = writtenName(wanted);
    const uses = (this.usesOfName.get(written) ?? 0) + 1;
    this.usesOfName.set(written, uses);
    return uses === 1 ? written : `${written}#${uses}`;
  }

  /** Instances with one key behave the same and share a part, which is what ties a recursive call into a loop. */
  partFor(instance: Instance, key: string, wanted: string): string {
    const name = this.namesByKey.get(key) ?? this.freshName(wanted);
    if (!this.instances.has(name)) this.instances.set(name, instance);
    this.namesByKey.set(key, name);
    return name;
  }

  /** Lets several places go on with one type. */
  share(type: GlobalType): Jump {
    if (type.kind === "end") return null;
    if (type.kind === "variable" && !type.operands) return type.name;
    const name = this.freshName("Rest");
    this.types.set(name, type);
    return name;
  }

  /** Counts a statement. Throws past the limits, which hold only where something is called. */
  spend(): void {
    if (this.instances.size < 2) return;
    const excess =
      this.instances.size > MAX_INSTANCES
        ? `${MAX_INSTANCES} instances of protocols`
        : ++this.calledStatements > MAX_CALLED_STATEMENTS && `${MAX_CALLED_STATEMENTS} statements`;
    const { name, span } = this.root;
    if (excess)
      throw new InputError([error("limit", `the calls of "${name}" expand to more than ${excess}`, span)]);
  }
}
