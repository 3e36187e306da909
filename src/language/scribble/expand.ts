import { error, InputError, type Span } from "../../support/index.js";
import type { GlobalDeclaration, GlobalType } from "../terms.js";
import type { ExternalNames } from "./data-types.js";
import type { Flow } from "./flow.js";
import {
  calledInstance,
  type Instance,
  type Jump,
  keyOf,
  messageIn,
  player,
  rootInstance,
} from "./instance.js";
import type { Definition } from "./names.js";
import type { Block, Call, Statement } from "./tree.js";

/** Calls that each make two more, or that permute many roles, multiply a short text without bound. */
const MAX_INSTANCES = 50_000;
const MAX_CALLED_STATEMENTS = 300_000;

type Expansion = Pick<GlobalDeclaration, "body" | "parts" | "unreachable">;

/**
 * Turns a sound protocol's statements into a global type. Each loop, each instance of a called protocol and each
 * continuation that several branches share becomes one part, so nothing is copied. Throws past the limits.
 */
export function expand(root: Definition, flow: Flow, names: ExternalNames): Expansion {
  return new Expander(root, flow, names).run();
}

class Expander {
  private readonly parts = new Map<string, GlobalType>();
  /** By the endless statement before it; one instance stands for all. */
  private readonly unreachable = new Map<Statement, GlobalType>();
  private readonly usesOfName = new Map<string, number>();
  private readonly partsByKey = new Map<string, string>();
  private readonly instances = new Map<string, Instance>();
  private readonly recursive = new Set<string>();
  private calledStatements = 0;

  constructor(
    private readonly root: Definition,
    private readonly flow: Flow,
    private readonly names: ExternalNames,
  ) {}

  run(): Expansion {
    const { span } = this.root.tree;
    const start = this.partFor(rootInstance(this.root, this.names));
    for (const [name, instance] of this.instances)
      this.parts.set(name, this.block(instance.definition.tree.body, instance.next, instance, new Map()));
    for (const name of this.recursive) {
      const body = this.parts.get(name);
      const heading = this.instances.get(name)?.definition.tree;
      if (body && heading) this.parts.set(name, { kind: "rec", name, body, span: heading.span });
    }
    return { body: jump(start, span), parts: this.parts, unreachable: [...this.unreachable.values()] };
  }

  private freshName(wanted: string): string {
    let uses = this.usesOfName.get(wanted) ?? 0;
    let name = wanted;
    while (this.usesOfName.has(name)) name = `${wanted}_${++uses}`;
    this.usesOfName.set(name, 1).set(wanted, Math.max(uses, 1));
    return name;
  }

  private partFor(instance: Instance): string {
    const key = keyOf(instance);
    const name = this.partsByKey.get(key) ?? this.freshName(instance.definition.tree.name);
    if (!this.instances.has(name)) this.instances.set(name, instance);
    this.partsByKey.set(key, name);
    return name;
  }

  private share(type: GlobalType): Jump {
    if (type.kind === "end") return null;
    if (type.kind === "variable") return type.name;
    const name = this.freshName("Rest");
    this.parts.set(name, type);
    return name;
  }

  /** Builds from the last statement back, so that a sequence needs no recursion. */
  private block(
    { statements, end }: Block,
    next: Jump,
    instance: Instance,
    loops: ReadonlyMap<string, string>,
  ): GlobalType {
    let type = jump(next, end);
    let following = 0;
    for (const statement of statements.toReversed()) {
      if (following++ > 0 && !this.flow.finishes(statement, instance.definition)) {
        this.unreachable.set(statement, type);
        type = jump(null, end);
      }
      type = this.statement(statement, type, instance, loops);
    }
    return type;
  }

  private statement(
    statement: Statement,
    next: GlobalType,
    instance: Instance,
    loops: ReadonlyMap<string, string>,
  ): GlobalType {
    const { span } = statement;
    if (this.instances.size > 1) this.spend();
    switch (statement.kind) {
      case "transfer": {
        const { label, payload } = messageIn(instance, statement.message);
        const from = player(statement.from, instance);
        return statement.to.reduceRight<GlobalType>(
          (rest, to) => ({
            kind: "exchange",
            from,
            to: player(to, instance),
            label,
            payload,
            next: rest,
            span,
          }),
          next,
        );
      }
      case "choice": {
        if (statement.branches.every(({ statements }) => statements.length === 0)) return next;
        const after = this.share(next);
        const branches = statement.branches.map((branch) => this.block(branch, after, instance, loops));
        return { kind: "choice", chooser: player(statement.chooser, instance), branches, span };
      }
      case "rec": {
        const name = this.freshName(statement.name);
        const body = this.block(
          statement.body,
          this.share(next),
          instance,
          new Map(loops).set(statement.name, name),
        );
        this.parts.set(name, { kind: "rec", name, body, span });
        return jump(name, span);
      }
      case "continue":
        return jump(loops.get(statement.loop.name) ?? null, span);
      case "do":
        return jump(this.call(statement, this.share(next), instance), span);
    }
  }

  private spend(): void {
    const excess =
      this.instances.size > MAX_INSTANCES
        ? `${MAX_INSTANCES} instances of protocols`
        : ++this.calledStatements > MAX_CALLED_STATEMENTS && `${MAX_CALLED_STATEMENTS} statements`;
    const { name, span } = this.root.tree;
    if (excess)
      throw new InputError([error("limit", `the calls of "${name}" expand to more than ${excess}`, span)]);
  }

  private call(call: Call, next: Jump, caller: Instance): Jump {
    const definition = caller.definition.callees.get(call);
    if (!definition) return next;
    const name = this.partFor(calledInstance(call, definition, next, caller));
    if (this.flow.isRecursive(call, caller.definition)) this.recursive.add(name);
    return name;
  }
}

function jump(to: Jump, span: Span): GlobalType {
  return to === null ? { kind: "end", span } : { kind: "variable", name: to, span };
}
