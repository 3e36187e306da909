import { InputError } from "../../support/index.js";
import { lazyDeclaration } from "../lazy-declaration.js";
import { subtypesOf } from "../subterms.js";
import type { GlobalDeclaration, GlobalType } from "../terms.js";
import { expandCalls, type Resolution } from "./expand-calls.js";
import { partsOfImported } from "./imported-parts.js";
import type { Use } from "./resolve-calls.js";

/** What the body of one of the file's own global types holds. */
export interface Summary {
  readonly roles: Set<string>;
  readonly owner: GlobalDeclaration;
  readonly uses: Use[];
  /** The global types that it calls or continues as. */
  readonly jumps: Set<GlobalDeclaration>;
  /** Those that it reaches before any exchange. */
  readonly bareJumps: Set<GlobalDeclaration>;
  /** Whether it continues as an unknown name, so that it may have more roles. */
  open: boolean;
}

/** Gives each global type the others that it calls or continues as, once their names are resolved. */
export class GlobalLinker {
  protected readonly declared = new Map<string, GlobalDeclaration>();
  protected readonly summaries = new Map<GlobalDeclaration, Summary>();
  private readonly roles = new Map<GlobalDeclaration, ReadonlySet<string> | undefined>();

  /** The file's own declarations. One with parameters is auxiliary if a type that stands by itself reaches it. */
  linkAll(): GlobalDeclaration[] {
    const summaries = [...this.summaries.values()];
    const used = new Set(
      summaries.flatMap(({ owner, jumps }) => [...jumps].filter((each) => each !== owner)),
    );
    const roots = summaries
      .map(({ owner }) => owner)
      .filter((global) => !global.takesRoles || !used.has(global));
    const reached = new Set(roots);
    for (const each of reached) for (const next of this.summaries.get(each)?.jumps ?? []) reached.add(next);
    const hasCalls = summaries.some(({ uses }) => uses.some(({ term }) => term.call));
    return summaries.map(({ owner }) => {
      const auxiliary = owner.takesRoles && used.has(owner) && reached.has(owner);
      return hasCalls ? this.expanded(owner, auxiliary) : this.linked(owner);
    });
  }

  private expanded(global: GlobalDeclaration, auxiliary: boolean | undefined): GlobalDeclaration {
    return lazyDeclaration({ ...global, auxiliary }, () => {
      const diagnostics = this.reach(global).flatMap((each) => each.diagnostics);
      try {
        const resolve: Resolution = (name, owner) =>
          this.summaries.has(owner) ? this.declared.get(name) : undefined;
        return { ...expandCalls(global, resolve), diagnostics };
      } catch (fault) {
        if (!(fault instanceof InputError)) throw fault;
        return { body: { kind: "end", span: global.span }, parts: new Map(), diagnostics: fault.diagnostics };
      }
    });
  }

  /** The declaration with all that it continues as in its `parts`. */
  private linked(global: GlobalDeclaration): GlobalDeclaration {
    if (!this.summaries.get(global)?.jumps.size) return global;
    // On demand: for every link of a long chain of global types, the whole rest of it would be quadratic.
    let parts: Map<string, GlobalType> | undefined;
    const reach = (): GlobalDeclaration[] => this.reach(global);
    const partsOf = (each: GlobalDeclaration): [string, GlobalType][] =>
      this.summaries.has(each) ? [[each.name, each.body]] : partsOfImported(each);
    return {
      ...global,
      get parts() {
        parts ??= new Map(reach().flatMap(partsOf));
        return parts;
      },
      get diagnostics() {
        return reach().flatMap(({ diagnostics }) => diagnostics);
      },
    };
  }

  /** Undefined where another error hides some of them. */
  rolesOf(global: GlobalDeclaration): ReadonlySet<string> | undefined {
    if (global.takesRoles) return new Set(global.roles);
    if (!this.roles.has(global)) {
      // The roles of a type that is given its roles are those of the call.
      const all = [...this.sharingRoles(global)];
      const unsure = all.some((each) => this.summaries.get(each)?.open || each.diagnostics.length > 0);
      const roles = all.flatMap((each) => [...(this.summaries.get(each)?.roles ?? importedRoles(each))]);
      this.roles.set(global, unsure && !global.roles ? undefined : new Set(roles));
    }
    return this.roles.get(global);
  }

  private sharingRoles(global: GlobalDeclaration): Set<GlobalDeclaration> {
    const sharing = new Set([global]);
    for (const each of sharing)
      for (const { term, callee } of this.summaries.get(each)?.uses ?? [])
        if (!term.call?.roles.length) sharing.add(callee);
    return sharing;
  }

  private reach(global: GlobalDeclaration): GlobalDeclaration[] {
    const reached = new Set(this.summaries.get(global)?.jumps);
    for (const each of reached) for (const next of this.summaries.get(each)?.jumps ?? []) reached.add(next);
    return [...reached];
  }
}

function importedRoles({ roles, body, parts }: GlobalDeclaration): Iterable<string> {
  if (roles) return roles;
  const found = new Set<string>();
  const types = new Set([body, ...parts.values()]);
  for (const type of types) {
    if (type.kind === "exchange") found.add(type.from).add(type.to);
    for (const inner of subtypesOf(type)) types.add(inner);
  }
  return found;
}
