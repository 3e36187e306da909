import type { CallGraph } from "../call-graph.js";
import { settle } from "./calls.js";
import type { Definition } from "./definitions.js";
import {
  type Block,
  blocksOf,
  type Call,
  isIncomplete,
  rolesNamedBy,
  type Statement,
  statementsIn,
} from "./tree.js";

/** Where control can go, and which roles act, seen through `do`. Each fact is a least fixed point. */
export class Flow {
  private readonly finishing = new Set<Definition>();
  private readonly acting = new Map<Definition, ReadonlySet<string>>();
  private readonly looping = new Map<Definition, ReadonlySet<string>>();

  constructor(private readonly graph: CallGraph<Definition>) {
    const grow = (
      facts: Map<Definition, ReadonlySet<string>>,
      of: Definition,
      roles: Set<string>,
    ): boolean => {
      const before = facts.get(of)?.size ?? 0;
      facts.set(of, roles);
      return roles.size > before;
    };
    settle(graph, (definition) => {
      if (this.finishing.has(definition) || !this.blockFinishes(definition.tree.body, definition))
        return false;
      this.finishing.add(definition);
      return true;
    });
    settle(graph, (definition) =>
      grow(this.acting, definition, this.rolesIn(definition.tree.body, definition)),
    );
    settle(graph, (definition) => {
      const roles = definition.tree.body.statements.flatMap((each) => this.endlessRoles(each, definition));
      return grow(this.looping, definition, new Set(roles));
    });
  }

  /** Whether some run goes on to the statement after this one. */
  finishes(statement: Statement, owner: Definition): boolean {
    if (["transfer", "disconnect", "calls"].includes(statement.kind)) return true;
    if (statement.kind === "par") return statement.arms.every((arm) => this.blockFinishes(arm, owner));
    if (statement.kind !== "do") return blocksOf(statement).some((block) => this.blockFinishes(block, owner));
    const callee = owner.callees.get(statement);
    return !callee || isIncomplete(callee.tree) || this.finishing.has(callee);
  }

  /** The roles that send, receive or choose in a block. */
  rolesIn(block: Block, owner: Definition): Set<string> {
    const roles = new Set<string>();
    for (const statement of statementsIn(block)) {
      const names =
        statement.kind === "do"
          ? this.playing(statement, owner, this.acting)
          : rolesNamedBy(statement).map(({ name }) => name);
      for (const name of names) roles.add(name);
    }
    return roles;
  }

  /** The roles of the loops that keep a statement from finishing. */
  endlessRoles(statement: Statement, owner: Definition): string[] {
    if (this.finishes(statement, owner)) return [];
    if (statement.kind === "do")
      return this.playing(statement, owner, this.isRecursive(statement, owner) ? this.acting : this.looping);
    if (statement.kind === "rec") {
      const repeats = statementsIn(statement.body).some(
        (inner) => inner.kind === "continue" && inner.loop.name === statement.name,
      );
      if (repeats) return [...this.rolesIn(statement.body, owner)];
    }
    const inner = blocksOf(statement).flatMap(({ statements }) => statements);
    return [...new Set(inner.flatMap((each) => this.endlessRoles(each, owner)))];
  }

  isRecursive(call: Call, owner: Definition): boolean {
    const callee = owner.callees.get(call);
    return callee !== undefined && this.graph.inOneCycle(owner, callee);
  }

  private blockFinishes({ statements }: Block, owner: Definition): boolean {
    return statements.every((statement) => this.finishes(statement, owner));
  }

  /** The caller's roles that play those which `facts` holds for the callee. */
  private playing(
    call: Call,
    owner: Definition,
    facts: ReadonlyMap<Definition, ReadonlySet<string>>,
  ): string[] {
    const callee = owner.callees.get(call);
    const roles = callee && facts.get(callee);
    return call.roles
      .filter((_, at) => roles?.has(callee?.tree.roles[at]?.name ?? ""))
      .map(({ name }) => name);
  }
}
