import { error, InputError, unreachable } from "../../support/index.js";
import type { GlobalDeclaration, GlobalType, SubProtocol } from "../terms.js";
import { jump, loop, transfer, unchanged } from "./builders.js";
import type { Links } from "./connections.js";
import type { ExternalNames } from "./data-types.js";
import type { Definition } from "./definitions.js";
import type { Flow } from "./flow.js";
import { calledInstance, type Instance, type Jump, keyOf, player, rootInstance } from "./instance.js";
import type { Block, Call, Statement, StateVariable } from "./tree.js";

/** Calls that each make two more, or that permute many roles, multiply a short text without bound. */
const MAX_INSTANCES = 50_000;
const MAX_CALLED_STATEMENTS = 300_000;

type Expansion = Pick<GlobalDeclaration, "body" | "parts" | "unreachable" | "subProtocols">;

/** What is known of the whole module. */
export interface Surroundings {
  readonly flow: Flow;
  readonly names: ExternalNames;
  declarationOf(definition: Definition): GlobalDeclaration;
}

/** The enclosing loops by name, each with its part. */
type Loops = ReadonlyMap<string, { readonly part: string; readonly variables: readonly StateVariable[] }>;

/**
 * Turns a sound protocol's statements into a global type. Each loop, each instance of a called protocol and each
 * continuation that several branches share becomes one part, so nothing is copied. Throws past the limits.
 * A `disconnect` sends nothing, and is kept as an exchange only for the sake of `links`.
 */
export function expand(root: Definition, surroundings: Surroundings, links?: Links): Expansion {
  return new Expander(root, surroundings, links).run();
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
  private arms = 0;

  constructor(
    private readonly root: Definition,
    private readonly module: Surroundings,
    private readonly links?: Links,
  ) {}

  run(): Expansion {
    const { span } = this.root.tree;
    const start = this.partFor(rootInstance(this.root, this.module.names));
    for (const [name, instance] of this.instances)
      this.parts.set(name, this.block(instance.definition.tree.body, instance.next, instance, new Map()));
    const subProtocols = new Map<string, SubProtocol>();
    for (const [name, instance] of this.instances) {
      const { tree } = instance.definition;
      const body = this.parts.get(name);
      const isLoop = this.recursive.has(name) || tree.variables.length > 0;
      if (body && isLoop) this.parts.set(name, loop(name, tree.variables, instance, body, tree.span));
      if (name !== start || this.recursive.has(name))
        subProtocols.set(name, { name: tree.name, roles: [...instance.roles.values()], next: instance.next });
    }
    const { parts } = this;
    return { body: jump(start, span), parts, unreachable: [...this.unreachable.values()], subProtocols };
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
    if (type.kind === "variable" && !type.operands) return type.name;
    const name = this.freshName("Rest");
    this.parts.set(name, type);
    return name;
  }

  /** Builds from the last statement back, so that a sequence needs no recursion. */
  private block({ statements, end }: Block, next: Jump, instance: Instance, loops: Loops): GlobalType {
    let type = jump(next, end);
    let following = 0;
    for (const statement of statements.toReversed()) {
      if (following++ > 0 && !this.module.flow.finishes(statement, instance.definition)) {
        this.unreachable.set(statement, type);
        type = jump(null, end);
      }
      type = this.statement(statement, type, instance, loops);
    }
    return type;
  }

  private statement(statement: Statement, next: GlobalType, instance: Instance, loops: Loops): GlobalType {
    const { span } = statement;
    if (this.instances.size > 1) this.spend();
    switch (statement.kind) {
      case "transfer":
        return this.linked(transfer(statement, next, instance), statement.connects && "connect", instance);
      case "disconnect": {
        const [from = "", to = ""] = statement.roles.map((role) => player(role, instance));
        const mark = { kind: "exchange", from, to, label: null, payload: [], next, span } as const;
        return this.links ? this.linked(mark, "disconnect", instance) : next;
      }
      case "par": {
        const arm = (block: Block): GlobalType =>
          this.block(block, null, { ...instance, arm: ++this.arms }, loops);
        return { kind: "par", arms: statement.arms.map(arm), next, span };
      }
      case "calls": {
        const callee = this.module.declarationOf(instance.definition.opened.get(statement) as Definition);
        const roles = statement.roles.map((role) => player(role, instance));
        return { kind: "calls", caller: player(statement.caller, instance), callee, roles, next, span };
      }
      case "choice": {
        if (statement.branches.every(({ statements }) => statements.length === 0)) return next;
        const after = this.share(next);
        const branches = statement.branches.map((branch) => this.block(branch, after, instance, loops));
        return { kind: "choice", chooser: player(statement.chooser, instance), branches, span };
      }
      case "rec": {
        const { variables } = statement;
        const part = this.freshName(statement.name);
        const inner = new Map(loops).set(statement.name, { part, variables });
        const body = this.block(statement.body, this.share(next), instance, inner);
        this.parts.set(part, loop(part, variables, instance, body, span));
        return jump(part, span);
      }
      case "continue": {
        const { part = null, variables = [] } = loops.get(statement.loop.name) ?? {};
        return jump(part, span, statement.values ?? unchanged(variables, span));
      }
      case "do":
        return this.call(statement, this.share(next), instance);
      default:
        return unreachable(statement);
    }
  }

  private linked(
    exchange: GlobalType,
    link: "connect" | "disconnect" | false | undefined,
    { arm }: Instance,
  ): GlobalType {
    if (link && arm > 0)
      throw new InputError([
        error("not-supported", `"${link}" in a parallel arm is not supported`, exchange.span),
      ]);
    if (link) this.links?.set(exchange, link);
    return exchange;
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

  private call(call: Call, next: Jump, caller: Instance): GlobalType {
    const { span, values } = call;
    const definition = caller.definition.callees.get(call);
    if (!definition) return jump(next, span);
    const name = this.partFor(calledInstance(call, definition, next, caller));
    if (this.module.flow.isRecursive(call, caller.definition)) this.recursive.add(name);
    const { variables } = definition.tree;
    if (variables.length === 0) return jump(name, span);
    return jump(name, span, values ?? (definition === caller.definition ? unchanged(variables, span) : []));
  }
}
