import { error, type Recursion, recurse, type Span } from "../../support/index.js";
import { callGraph } from "../call-graph.js";
import type { GlobalDeclaration, GlobalType, Identifier } from "../terms.js";
import { describeCycle, searchGraph } from "./cycles.js";
import { GlobalLinker, type Summary } from "./link-globals.js";
import { checkParameter, checkTailCalls, checkUse } from "./resolve-calls.js";
import type { TypeResolver } from "./resolve-types.js";
import { type Findings, named, Scope, unguardedRecursion } from "./scope.js";

/** Checks the file's global types. */
export class GlobalResolver extends GlobalLinker {
  private readonly rivals = new Map<string, GlobalDeclaration>();
  /** How many variables each enclosing loop carries. */
  private readonly arities = new Scope<number>();

  constructor(
    own: readonly GlobalDeclaration[],
    imported: readonly GlobalDeclaration[],
    private readonly types: TypeResolver,
    private readonly findings: Findings,
  ) {
    super();
    for (const global of imported)
      (this.declared.has(global.name) ? this.rivals : this.declared).set(global.name, global);
    for (const [name, global] of findings.distinct("the global type", own)) {
      const first = this.declared.get(name);
      const message = `the global type ${named(name)} is both imported and declared`;
      if (first) findings.repeated("duplicate-name", message, global.span, first.span);
      this.declared.set(name, global);
    }
    for (const global of own) {
      const summary: Summary = {
        owner: global,
        uses: [],
        roles: new Set(),
        jumps: new Set(),
        bareJumps: new Set(),
        open: false,
      };
      recurse(this.visit(global.body, new Scope(), 0, summary));
      this.summaries.set(global, summary);
    }
    const graph = callGraph(own, (global) => this.summaries.get(global)?.jumps ?? []);
    for (const { owner, uses } of this.summaries.values())
      checkTailCalls(owner, uses, (callee) => graph.inOneCycle(owner, callee), findings);
    searchGraph(
      own,
      (global) => this.summaries.get(global)?.bareJumps ?? [],
      (cycle) => {
        const [{ name, span }] = cycle as [GlobalDeclaration];
        const message = `unguarded recursion: ${named(name)} comes round again with no action in between (${describeCycle(cycle)})`;
        findings.add(error("unguarded-recursion", message, span));
      },
    );
  }

  /** Reports a name that no global type has, or that two imports share. */
  find(use: Identifier, loops?: Scope<number>): GlobalDeclaration | undefined {
    const global = this.declared.get(use.name);
    const rival = this.rivals.get(use.name);
    if (global && rival) {
      const related = [global, rival].map(({ span }) => ({ message: "one is declared here", span }));
      const message = `two imported global types are named ${named(use.name)}`;
      this.findings.add({ ...error("ambiguous-name", message, use.span), related });
    }
    if (global) return global;
    if (!loops) this.findings.unknown("global type", use, [this.declared.keys()]);
    else
      this.findings.unknown("recursion variable or global type", use, [
        loops.names(),
        this.declared.keys(),
        ["end"],
      ]);
    return undefined;
  }

  private meet(role: string, span: Span, { roles, owner }: Summary): void {
    if (!roles.has(role)) checkParameter(role, span, owner, this.findings);
    roles.add(role);
  }

  private selfMessage(role: string, span: Span): void {
    this.findings.add(error("self-message", `the role ${named(role)} sends to itself`, span));
  }

  /** `loops` holds how many exchanges had passed at each `rec`. */
  private *visit(
    first: GlobalType,
    loops: Scope<number>,
    before: number,
    summary: Summary,
    opensBranch = false,
  ): Recursion<void> {
    let type = first;
    let exchanges = before;
    for (; type.kind === "exchange"; type = type.next, exchanges++) {
      for (const role of [type.from, type.to]) this.meet(role, type.span, summary);
      const toldByChoice = type === first && opensBranch;
      if (type.from === type.to && !toldByChoice) this.selfMessage(type.from, type.span);
      for (const value of type.payload) this.types.resolve(value);
      this.findings.distinct("the value", type.names?.filter((name) => name !== null) ?? []);
    }
    if (type.kind === "rec") {
      const { variables = [] } = type;
      this.findings.distinct("the variable", variables);
      for (const variable of variables) if (variable.type) this.types.resolve(variable.type);
      loops.enter(type.name, exchanges);
      this.arities.enter(type.name, variables.length);
      yield this.visit(type.body, loops, exchanges, summary);
      this.arities.leave(type.name);
      loops.leave(type.name);
    } else if (type.kind === "choice") {
      this.meet(type.chooser, type.span, summary);
      const toItself = type.branches.find(
        (branch) => branch.kind === "exchange" && branch.from === branch.to,
      );
      if (toItself?.kind === "exchange") this.selfMessage(toItself.from, type.span);
      for (const branch of type.branches) yield this.visit(branch, loops, exchanges, summary, true);
    } else if (type.kind === "par") {
      // That an arm has a message, and keeps to itself, is checked for every notation when it is projected.
      for (const arm of type.arms) yield this.visit(arm, loops, exchanges + 1, summary);
      yield this.visit(type.next, loops, exchanges + 1, summary);
    } else if (type.kind === "variable") {
      const entered = type.call ? undefined : loops.get(type.name);
      if (entered === exchanges) this.findings.add(unguardedRecursion(type));
      const arity = this.arities.get(type.name) ?? 0;
      if (entered !== undefined)
        return this.findings.arity("the loop", type, arity, type.operands?.length ?? 0);
      const global = this.find(type, type.call ? undefined : loops);
      if (global) summary.jumps.add(global);
      else summary.open = true;
      if (global && exchanges === 0) summary.bareJumps.add(global);
      if (global) summary.uses.push({ term: type, callee: global });
      if (global) checkUse({ term: type, callee: global }, summary.owner, this.findings);
      for (const { name, span } of type.call?.roles ?? []) this.meet(name, span, summary);
      // A loop around a callee with no message in it is found when it is projected.
      if (type.call) yield this.visit(type.call.next, loops, exchanges + 1, summary);
    }
  }
}
