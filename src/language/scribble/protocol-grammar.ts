import type { IToken } from "chevrotain";
import { error } from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { zeroOf } from "./refinements.js";
import { StatementGrammar } from "./statement-grammar.js";
import type { Parameter, ProtocolTree, StateVariable } from "./tree.js";

interface DeclaredRole extends Identifier {
  readonly isSelf: boolean;
  readonly isReliable: boolean;
}

/** The declaration of a protocol: global, nested or local. */
export class ProtocolGrammar extends StatementGrammar {
  /** Those declared so far inside the present protocol. */
  private inner: ProtocolTree[] = [];

  protected innerProtocol(): void {
    const { diagnostics, inner, self } = this;
    const tree = this.SUBRULE(this.protocol);
    this.ACTION(() => inner.push({ ...tree, kind: "nested" }));
    [this.diagnostics, this.inner, this.self] = [diagnostics, inner, self];
  }

  protected kind = this.RULE("kind", (): Parameter["kind"] => {
    const { type, data, sig } = this.is.keyword;
    const word = this.OR([type, data, sig].map((keyword) => ({ ALT: () => this.CONSUME(keyword) })));
    return word.tokenType === sig ? "sig" : "data";
  });

  /** `Outer as Inner` declares `Inner`: arguments go by position, so nothing uses the other name. */
  private declaredName = this.RULE("declaredName", (): Identifier => {
    const name = this.SUBRULE(this.identifier);
    return this.OPTION(() => this.CONSUME(this.is.keyword.as) && this.SUBRULE2(this.identifier)) ?? name;
  });

  private parameters = this.RULE("parameters", (): Parameter[] => {
    const parameters: Parameter[] = [];
    this.CONSUME(this.is.less);
    this.MANY_SEP({
      SEP: this.is.comma,
      DEF: () => parameters.push({ kind: this.SUBRULE(this.kind), ...this.SUBRULE(this.declaredName) }),
    });
    this.CONSUME(this.is.greater);
    return parameters;
  });

  /** `role A`, a local protocol's `self A`, or Teatrino's `reliable role A`. */
  private declaredRole = this.RULE("declaredRole", (): DeclaredRole => {
    const word = this.OPTION({
      GATE: () => this.seesWord("reliable") || this.seesWord("self"),
      DEF: () => this.CONSUME(this.is.name),
    })?.image;
    if (word !== "self") this.CONSUME(this.is.keyword.role);
    return { ...this.SUBRULE(this.declaredName), isSelf: word === "self", isReliable: word === "reliable" };
  });

  private roles = this.RULE("roles", (): DeclaredRole[] => {
    const roles = [this.SUBRULE(this.declaredRole)];
    this.MANY(() => this.CONSUME(this.is.comma) && roles.push(this.SUBRULE2(this.declaredRole)));
    return roles;
  });

  /** nuScr lets `global` stand without `protocol`, and `protocol` without `global`. */
  private modifiers = this.RULE("modifiers", (): string[] => {
    const { aux, explicit, nested, global, local, protocol } = this.is.keyword;
    const words: IToken[] = [];
    const modifiers = [aux, explicit, nested, global, local];
    this.MANY(() => words.push(this.OR(modifiers.map((word) => ({ ALT: () => this.CONSUME(word) })))));
    const isShort = this.ACTION(
      () => words.at(-1)?.tokenType === global && (this.seesWord("(", 2) || this.seesWord("<", 2)),
    );
    if (isShort !== true) this.CONSUME(protocol);
    return words.map(({ image }) => image);
  });

  /** nuScr's older way to give a protocol variables: `(n: int, m: int) @"(0, 1)"` */
  private valueParameters = this.RULE("valueParameters", (): StateVariable[] => {
    const fields = this.SUBRULE(this.payloads);
    const annotation = this.OPTION(() => this.CONSUME(this.is.annotation));
    return this.ACTION(() => {
      const initials = annotation && this.annotation(annotation, (reader) => reader.values());
      return fields.flatMap(({ name, type, refinement: guard }, at) =>
        name && type.kind === "reference"
          ? { ...name, roles: [], type, guard, initial: initials?.[at] ?? zeroOf(type) }
          : [],
      );
    });
  });

  protected protocol = this.RULE("protocol", (): ProtocolTree => {
    const modifiers = this.SUBRULE(this.modifiers);
    const name = this.SUBRULE(this.identifier);
    const at = this.OPTION(() => this.CONSUME(this.is.keyword.at) && this.SUBRULE2(this.identifier));
    const parameters = this.OPTION2(() => this.SUBRULE(this.parameters)) ?? [];
    this.CONSUME(this.is.open);
    const given = this.SUBRULE(this.roles);
    const fresh = this.OPTION3(() => {
      this.CONSUME(this.is.semicolon);
      this.CONSUME(this.is.keyword.new);
      return this.SUBRULE2(this.roles);
    });
    this.CONSUME(this.is.close);
    const projects = this.OPTION4({
      GATE: () => this.seesWord("projects"),
      DEF: () => this.CONSUME(this.is.name) && this.SUBRULE(this.reference),
    });
    const heading = this.ACTION(() => this.begin(modifiers, [...given, ...(fresh ?? [])], at));
    const variables = this.OR([
      { ALT: () => this.SUBRULE(this.valueParameters) },
      { ALT: () => this.SUBRULE(this.stateVariables) },
    ]);
    const body = this.SUBRULE(this.block);
    const newRoles = fresh?.length ?? 0;
    return { ...name, ...heading, parameters, newRoles, projects: projects?.name ?? null, variables, body };
  });

  private begin(
    modifiers: readonly string[],
    declared: readonly DeclaredRole[],
    at: Identifier | undefined,
  ): Pick<ProtocolTree, "kind" | "aux" | "explicit" | "roles" | "self" | "inner" | "diagnostics"> {
    const kind = modifiers.includes("local") ? "local" : modifiers.includes("nested") ? "nested" : "global";
    const self = kind === "local" ? (at ?? declared.find(({ isSelf }) => isSelf) ?? null) : null;
    [this.diagnostics, this.inner, this.self] = [[], [], self];
    this.valueNames.clear();
    const mortal = declared.find(({ isReliable }) => !isReliable);
    if (mortal && declared.some(({ isReliable }) => isReliable)) {
      const message = `roles that may crash are not supported: ${mortal.name} is not "reliable"`;
      this.diagnostics.push(error("not-supported", message, mortal.span));
    }
    const roles = declared.map(({ name, span }) => ({ name, span }));
    // `at Self` need not be repeated in the list.
    if (self && !roles.some(({ name }) => name === self.name)) roles.unshift(self);
    const [aux, explicit] = [modifiers.includes("aux"), modifiers.includes("explicit")];
    return { kind, aux, explicit, roles, self, inner: this.inner, diagnostics: this.diagnostics };
  }
}
