import { type Diagnostic, error, InputError, isError } from "../../support/index.js";
import { lazyDeclaration } from "../lazy-declaration.js";
import { capped } from "../mpst/capped.js";
import type { GlobalDeclaration } from "../terms.js";
import { reachedFrom } from "./calls.js";
import { checkConnections, type Links } from "./connections.js";
import type { ExternalNames } from "./data-types.js";
import type { Definition } from "./definitions.js";
import { expand, type Surroundings } from "./expand.js";
import type { Flow } from "./flow.js";
import { type ProtocolTree, statementsIn } from "./tree.js";

type Contents = Pick<GlobalDeclaration, "body" | "parts" | "unreachable" | "subProtocols" | "diagnostics">;

/** Makes the declarations of a module's protocols. */
export class Declarer implements Surroundings {
  private readonly declarations = new Map<Definition, GlobalDeclaration>();
  private readonly taken = new Set<string>();

  constructor(
    readonly flow: Flow,
    readonly names: ExternalNames,
  ) {}

  /** Global protocols come first, so that one of them runs and they keep their names. */
  declareAll(definitions: readonly Definition[], faults: Diagnostic[]): GlobalDeclaration[] {
    const ofKind = (kind: ProtocolTree["kind"]): Definition[] =>
      definitions.filter(({ tree }) => tree.kind === kind);
    const sets = new Map<string, Definition[]>();
    for (const local of ofKind("local")) {
      const name = nameOfSet(local.tree);
      sets.set(name, [...(sets.get(name) ?? []), local]);
    }
    return [
      ...[...ofKind("global"), ...ofKind("nested")].map((definition) => this.declarationOf(definition)),
      ...[...sets].map(([name, members]) => this.localSet(name, members, faults)),
    ];
  }

  declarationOf(definition: Definition): GlobalDeclaration {
    const known = this.declarations.get(definition);
    if (known) return known;
    const { tree, scope, outer } = definition;
    const roles = tree.roles.map(({ name }) => name);
    const heading = {
      name: this.freeName(tree.name, outer ? this.declarationOf(outer).name : tree.kind),
      span: tree.span,
      roles,
      ...(tree.kind === "nested" && { nested: true }),
      ...(tree.explicit && { explicit: true, optional: roles }),
      ...(scope.tree.pragmas.has("ReceiverValidateRefinements") && { receiversCheckGuards: true }),
      ...(!scope.tree.pragmas.has("SenderValidateRefinements") &&
        !scope.tree.pragmas.has("ReceiverValidateRefinements") && { deducesValues: true }),
    };
    // A file's protocols may all call each other, and usually only one of them runs.
    const declaration = lazyDeclaration(heading, () => this.contentsOf(definition));
    this.declarations.set(definition, declaration);
    return declaration;
  }

  private freeName(wanted: string, owner: string): string {
    const name = this.taken.has(wanted) ? `${owner}.${wanted}` : wanted;
    this.taken.add(name);
    return name;
  }

  private contentsOf(definition: Definition): Contents {
    const reached = [...reachedFrom([definition])];
    const diagnostics = reached.flatMap((each) => each.diagnostics);
    try {
      if (!diagnostics.some(isError) && definition.tree.kind !== "local" && reached.some(hasConnections)) {
        const links: Links = new Map();
        const faults = checkConnections(expand(definition, this, links), links, definition.tree.explicit);
        for (const fault of faults) diagnostics.push(fault);
      }
      if (!diagnostics.some(isError)) return { ...expand(definition, this), diagnostics };
    } catch (fault) {
      if (!(fault instanceof InputError)) throw fault;
      diagnostics.push(...fault.diagnostics);
    }
    const body = { kind: "end", span: definition.tree.span } as const;
    return { body, parts: new Map(), diagnostics: capped(diagnostics.filter(isError)) };
  }

  private localSet(name: string, members: readonly Definition[], faults: Diagnostic[]): GlobalDeclaration {
    const { span } = (members[0] as Definition).tree;
    const locals = new Map<string, Contents & Pick<ProtocolTree, "span">>();
    const diagnostics: Diagnostic[] = [];
    for (const member of members) {
      const { self, span: place } = member.tree;
      const contents = this.contentsOf(member);
      for (const diagnostic of contents.diagnostics) diagnostics.push(diagnostic);
      if (self && locals.has(self.name))
        faults.push(error("duplicate-name", `"${name}" has two local protocols for ${self.name}`, place));
      else if (self) locals.set(self.name, { ...contents, span: place });
    }
    const roles = [...new Set(members.flatMap(({ tree }) => tree.roles.map((role) => role.name)))];
    const optional = members.flatMap(({ tree }) =>
      tree.self && beginsByAccepting(tree) ? tree.self.name : [],
    );
    const body = { kind: "end", span } as const;
    return {
      name: this.freeName(name, "local"),
      span,
      roles,
      body,
      parts: new Map(),
      locals,
      optional,
      explicit: true,
      diagnostics,
    };
  }
}

/** Scribble names the projection of `P` on `A` either `P` or `P_A`. */
function nameOfSet({ name, self, projects }: ProtocolTree): string {
  const suffix = `_${self?.name}`;
  return projects ?? (name.endsWith(suffix) && name !== suffix ? name.slice(0, -suffix.length) : name);
}

function hasConnections({ tree }: Definition): boolean {
  return (
    tree.explicit ||
    statementsIn(tree.body).some(
      (each) => each.kind === "disconnect" || (each.kind === "transfer" && each.connects),
    )
  );
}

function beginsByAccepting({ body, self }: ProtocolTree): boolean {
  const first = statementsIn(body).find(({ kind }) => kind === "transfer");
  return first?.kind === "transfer" && first.connects === true && first.from.name !== self?.name;
}
