import { unreachable } from "../../support/index.js";
import { type Jump, jump, Parts } from "../parts.js";
import type { GlobalDeclaration, GlobalType, SubProtocol } from "../terms.js";
import { loop, transfer, unchanged } from "./builders.js";
import type { Links } from "./connections.js";
import type { ExternalNames } from "./data-types.js";
import type { Definition } from "./definitions.js";
import type { Flow } from "./flow.js";
import { calledInstance, type Instance, keyOf, player, rootInstance } from "./instance.js";
import type { Block, Call, Statement, StateVariable } from "./tree.js";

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
  private readonly parts: Parts<Instance>;
  /** By the endless statement before it; one instance stands for all. */
  private readonly unreachable = new Map<Statement, GlobalType>();
  private readonly recursive = new Set<string>();
  private arms = 0;

  constructor(
    private readonly root: Definition,
    private readonly module: Surroundings,
    private readonly links?: Links,
  ) {
    this.parts = new Parts(root.tree);
  }

  run(): Expansion {
    const { span } = this.root.tree;
    const start = this.partFor(
      rootInstance(this.root, this.module.names, (each) => this.module.declarationOf(each)),
    );
    for (const [name, instance] of this.parts.instances)
      this.parts.types.set(
        name,
        this.block(instance.definition.tree.body, instance.next, instance, new Map()),
      );
    const subProtocols = new Map<string, SubProtocol>();
    for (const [name, instance] of this.parts.instances) {
      const { tree } = instance.definition;
      const body = this.parts.types.get(name);
      const isLoop = this.recursive.has(name) || tree.variables.length > 0;
      if (body && isLoop) this.parts.types.set(name, loop(name, tree.variables, instance, body, tree.span));
      if (name !== start || this.recursive.has(name))
        subProtocols.set(name, { name: tree.name, roles: [...instance.roles.values()], next: instance.next });
    }
    const parts = this.parts.types;
    return { body: jump(start, span), parts, unreachable: [...this.unreachable.values()], subProtocols };
  }

  private partFor(instance: Instance): string {
    return this.parts.partFor(instance, keyOf(instance), instance.definition.tree.name);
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
    this.parts.spend();
    switch (statement.kind) {
      case "transfer":
        return this.linked(transfer(statement, next, instance), statement.connects && "connect");
      case "disconnect": {
        const [from = "", to = ""] = statement.roles.map((role) => player(role, instance));
        const mark = { kind: "exchange", from, to, label: null, payload: [], next, span } as const;
        return this.links ? this.linked(mark, "disconnect") : next;
      }
      case "par": {
        const arms = statement.arms.filter(({ statements }) => statements.length > 0);
        if (arms.length < 2)
          return arms[0] ? this.block(arms[0], this.parts.share(next), instance, loops) : next;
        const arm = (block: Block): GlobalType =>
          this.block(block, null, { ...instance, arm: ++this.arms }, loops);
        return { kind: "par", arms: arms.map(arm), next, span };
      }
      case "calls": {
        const callee = this.module.declarationOf(instance.definition.opened.get(statement) as Definition);
        const roles = statement.roles.map((role) => player(role, instance));
        return { kind: "calls", caller: player(statement.caller, instance), callee, roles, next, span };
      }
      case "choice": {
        if (statement.branches.every(({ statements }) => statements.length === 0)) return next;
        const after = this.parts.share(next);
        const branches = statement.branches.map((branch) => this.block(branch, after, instance, loops));
        return { kind: "choice", chooser: player(statement.chooser, instance), branches, span };
      }
      case "rec": {
        const { variables } = statement;
        const part = this.parts.freshName(statement.name);
        const inner = new Map(loops).set(statement.name, { part, variables });
        const body = this.block(statement.body, this.parts.share(next), instance, inner);
        this.parts.types.set(part, loop(part, variables, instance, body, span));
        return jump(part, span);
      }
      case "continue": {
        const { part = null, variables = [] } = loops.get(statement.loop.name) ?? {};
        return jump(part, span, statement.values ?? unchanged(variables, span));
      }
      case "do":
        return this.call(statement, this.parts.share(next), instance);
      default:
        return unreachable(statement);
    }
  }

  private linked(exchange: GlobalType, link: "connect" | "disconnect" | false | undefined): GlobalType {
    if (link) this.links?.set(exchange, link);
    return exchange;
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
