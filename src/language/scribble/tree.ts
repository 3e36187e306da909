import { type Diagnostic, isError, type Source, type Span, unreachable } from "../../support/index.js";
import type { Expression, Identifier } from "../terms.js";
import type { Pragma } from "./pragmas.js";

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

/** `Type`, `name: Type` or `name: Type{refinement}` */
export interface Field {
  readonly name: Identifier | null;
  readonly type: Payload;
  readonly refinement?: Expression;
}

/** `label(field, …)` */
export interface Signature {
  readonly kind: "signature";
  readonly label: string | null;
  readonly payload: readonly Field[];
  readonly span: Span;
}

export type ScribbleMessage = Signature | Reference;

export interface Transfer {
  readonly kind: "transfer";
  readonly message: ScribbleMessage;
  readonly from: Identifier;
  readonly to: readonly Identifier[];
  /** It is a `connect`, whose message opens the connection. */
  readonly connects?: boolean;
  readonly assertion?: Expression;
  readonly span: Span;
}

export interface Disconnect {
  readonly kind: "disconnect";
  readonly roles: readonly [Identifier, Identifier];
  readonly span: Span;
}

/** A value that a loop, or a protocol that calls itself, carries from round to round. */
export interface StateVariable extends Identifier {
  readonly roles: readonly Identifier[];
  readonly type: Reference | null;
  readonly initial: Expression;
  readonly guard?: Expression;
}

/** `A calls P(B, C)`. Under nuScr's pragma for these, `do P(B, C)` is one too, made by `B`. */
export interface NestedCall {
  readonly kind: "calls";
  readonly caller: Identifier;
  /** The two kinds of protocol may share a name. */
  readonly wanted: "nested" | "global";
  readonly protocol: Reference;
  readonly roles: readonly Identifier[];
  readonly span: Span;
}

export interface Call {
  readonly kind: "do";
  readonly protocol: Reference;
  readonly operands: readonly ScribbleMessage[];
  readonly roles: readonly Identifier[];
  /** For the callee's state variables. */
  readonly values?: readonly Expression[];
  readonly span: Span;
}

/** The span of a choice or a loop covers its heading only. */
export type Statement =
  | Transfer
  | Disconnect
  | Call
  | NestedCall
  | {
      readonly kind: "choice";
      readonly chooser: Identifier;
      readonly branches: readonly Block[];
      readonly span: Span;
    }
  | { readonly kind: "par"; readonly arms: readonly Block[]; readonly span: Span }
  | Loop
  | {
      readonly kind: "continue";
      readonly loop: Identifier;
      readonly values?: readonly Expression[];
      readonly span: Span;
    };

export interface Loop {
  readonly kind: "rec";
  readonly name: string;
  readonly variables: readonly StateVariable[];
  readonly body: Block;
  readonly span: Span;
}

export interface Block {
  readonly statements: readonly Statement[];
  /** The closing brace. */
  readonly end: Span;
}

export interface Parameter extends Identifier {
  readonly kind: "data" | "sig";
}

export interface ProtocolTree extends Identifier {
  readonly kind: "global" | "nested" | "local";
  readonly aux: boolean;
  /** Its roles begin with no connections. */
  readonly explicit: boolean;
  readonly parameters: readonly Parameter[];
  readonly roles: readonly Identifier[];
  /** How many of the last roles are `new`, so that a call does not give them. */
  readonly newRoles: number;
  /** The role whose view a local protocol is. */
  readonly self: Identifier | null;
  /** The global protocol that a local one says it `projects`. */
  readonly projects: string | null;
  readonly variables: readonly StateVariable[];
  /** The nested protocols that it declares. */
  readonly inner: readonly ProtocolTree[];
  readonly body: Block;
  /** What the parser found wrong with it, or left out of the tree. */
  readonly diagnostics: readonly Diagnostic[];
}

/** `data <java> "java.lang.String" from "rt.jar" as Name;`, or the same with `sig`. */
export interface External extends Parameter {
  readonly externalName: string;
}

export interface Import extends Identifier {
  /** `from M import member;` brings in one protocol or type, and not the module. */
  readonly member?: Identifier;
  readonly alias: Identifier | null;
}

export interface ModuleTree {
  readonly source: Source;
  readonly dialect: Dialect;
  readonly pragmas: ReadonlySet<Pragma>;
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
  switch (statement.kind) {
    case "choice":
      return statement.branches;
    case "par":
      return statement.arms;
    case "rec":
      return [statement.body];
    case "transfer":
    case "disconnect":
    case "do":
    case "calls":
    case "continue":
      return [];
    default:
      return unreachable(statement);
  }
}

/** The roles that a statement itself names, leaving out its blocks. */
export function rolesNamedBy(statement: Statement): readonly Identifier[] {
  switch (statement.kind) {
    case "transfer":
      return [statement.from, ...statement.to];
    case "choice":
      return [statement.chooser];
    case "disconnect":
    case "do":
      return statement.roles;
    case "calls": {
      const { caller, roles } = statement;
      return roles.some(({ name }) => name === caller.name) ? roles : [caller, ...roles];
    }
    case "par":
    case "rec":
    case "continue":
      return [];
    default:
      return unreachable(statement);
  }
}

/** The parser left something out, which may declare names, so the rest cannot be judged. */
export function isIncomplete({ diagnostics }: ProtocolTree): boolean {
  return diagnostics.some(isError);
}

export function fullName({ module, name }: Reference): string {
  return module === null ? name : `${module}.${name}`;
}
