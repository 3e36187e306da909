import type { Diagnostic, Source, Span } from "../../support/index.js";
import type { Identifier } from "../terms.js";

/** nuScr reads Scribble's grammar, but lets a protocol use payload and message names that nothing declares. */
export type Dialect = "scribble" | "nuscr";

/** A name that may have a module before it: `shop.Cart.Item`. */
export interface Reference extends Identifier {
  readonly kind: "reference";
  readonly module: string | null;
}

/** `Protocol@Role` */
export interface Delegation {
  readonly kind: "delegation";
  readonly protocol: Reference;
  readonly role: Identifier;
  readonly span: Span;
}

export type Payload = Reference | Delegation;

/** `label(payload, …)` */
export interface Signature {
  readonly kind: "signature";
  readonly label: string | null;
  readonly payload: readonly Payload[];
  readonly span: Span;
}

export type Message = Signature | Reference;

export interface Transfer {
  readonly kind: "transfer";
  readonly message: Message;
  readonly from: Identifier;
  readonly to: readonly Identifier[];
  readonly span: Span;
}

export interface Call {
  readonly kind: "do";
  readonly protocol: Reference;
  readonly operands: readonly Message[];
  readonly roles: readonly Identifier[];
  readonly span: Span;
}

/** The span of a choice or a loop covers its heading only. */
export type Statement =
  | Transfer
  | Call
  | {
      readonly kind: "choice";
      readonly chooser: Identifier;
      readonly branches: readonly Block[];
      readonly span: Span;
    }
  | { readonly kind: "rec"; readonly name: string; readonly body: Block; readonly span: Span }
  | { readonly kind: "continue"; readonly loop: Identifier; readonly span: Span };

export interface Block {
  readonly statements: readonly Statement[];
  /** The closing brace. */
  readonly end: Span;
}

export interface Parameter extends Identifier {
  readonly kind: "data" | "sig";
}

export interface ProtocolTree extends Identifier {
  readonly aux: boolean;
  readonly parameters: readonly Parameter[];
  readonly roles: readonly Identifier[];
  readonly body: Block;
  /** The constructs that the parser met and left out of the tree. */
  readonly unsupported: readonly Diagnostic[];
}

/** `data <java> "java.lang.String" from "rt.jar" as Name;`, or the same with `sig`. */
export interface External extends Parameter {
  readonly externalName: string;
}

export interface Import extends Identifier {
  readonly alias: Identifier | null;
}

export interface ModuleTree {
  readonly source: Source;
  readonly dialect: Dialect;
  readonly name: Identifier | null;
  readonly imports: readonly Import[];
  readonly externals: readonly External[];
  readonly protocols: readonly ProtocolTree[];
}

/** Every statement of a block, the nested ones too, in source order. */
export function statementsIn(block: Block, found: Statement[] = []): Statement[] {
  for (const statement of block.statements) {
    found.push(statement);
    for (const inner of blocksOf(statement)) statementsIn(inner, found);
  }
  return found;
}

export function blocksOf(statement: Statement): readonly Block[] {
  if (statement.kind === "choice") return statement.branches;
  return statement.kind === "rec" ? [statement.body] : [];
}

/** The roles that a statement itself names, leaving out its blocks. */
export function rolesNamedBy(statement: Statement): readonly Identifier[] {
  if (statement.kind === "transfer") return [statement.from, ...statement.to];
  if (statement.kind === "choice") return [statement.chooser];
  return statement.kind === "do" ? statement.roles : [];
}

export function fullName({ module, name }: Reference): string {
  return module === null ? name : `${module}.${name}`;
}
