import type { Diagnostic, Source, Span } from "../support/index.js";

export interface Identifier {
  readonly name: string;
  readonly span: Span;
}

export type BaseType = "int" | "nat" | "float" | "bool" | "string" | "name" | "any";

export type ValueType =
  | { readonly kind: "base"; readonly name: BaseType; readonly span: Span }
  /** Resolving names fills in `definition`; it stays null for an opaque type. */
  | {
      readonly kind: "named";
      readonly name: string;
      definition: ValueType | null;
      /** Scribble's data types are not aliases: two of them differ even when their definitions agree. */
      readonly nominal?: boolean;
      /** Scribble's `Protocol@Role` is opaque, and may also be an endpoint at that role's start. */
      readonly delegates?: () => { readonly protocol: GlobalDeclaration; readonly role: string };
      readonly span: Span;
    }
  /** A JSON object. Unless it is closed, it may have further fields. */
  | {
      readonly kind: "record";
      readonly fields: readonly FieldType[];
      readonly closed: boolean;
      readonly span: Span;
    }
  | { readonly kind: "list"; readonly item: ValueType; readonly span: Span }
  | {
      readonly kind: "literal";
      readonly value: null | boolean | number | bigint | string;
      readonly span: Span;
    }
  | { readonly kind: "union"; readonly options: readonly ValueType[]; readonly span: Span }
  /** `proc(T)`; `thunk` is `proc(end)`. */
  | { readonly kind: "proc"; readonly parameter: LocalType; readonly span: Span }
  /** `chan(T)`: an endpoint whose monitor is at `T`. */
  | { readonly kind: "chan"; readonly parameter: LocalType; readonly span: Span };

export interface FieldType extends Identifier {
  readonly type: ValueType;
  readonly optional: boolean;
}

/** The paper's value exchange has no label and one value; its choice has a label and none. */
export interface MessageType {
  readonly label: string | null;
  readonly payload: readonly ValueType[];
  /** What guards call each value of the payload. */
  readonly names?: readonly (Identifier | null)[];
  /** What must hold of its own values, and of those that its sender has seen. */
  readonly guard?: Expression;
  /** Only in slices. */
  readonly selector?: Selector;
  /** Only in global types. */
  readonly reversal?: ReversalMarks;
}

/** What a global type says, in square brackets after a message, about undoing it. */
export interface ReversalMarks {
  /** `[undo N]` */
  readonly undo?: { readonly limit: number; readonly span: Span };
  /** `[unless Role: condition]` */
  readonly unless?: { readonly role: Identifier; readonly condition: Expression; readonly span: Span };
  /** `[checkpoint]` or `[checkpoint Name]`, which is about the whole choice. */
  readonly checkpoint?: { readonly name: string | null; readonly span: Span };
}

/** A value that a loop of a type carries from one round to the next. */
export interface LoopVariable extends Identifier {
  readonly type: ValueType | null;
  readonly initial: Expression;
  /** What must hold at the start of each round. */
  readonly guard?: Expression;
  /** The roles that are declared to keep it, as in nuScr. Each must know every value that it is given. */
  readonly roles?: readonly string[];
}

export interface RecursiveType<Type> {
  readonly kind: "rec";
  readonly name: string;
  readonly variables?: readonly LoopVariable[];
  readonly body: Type;
  readonly span: Span;
}

export type TypeLeaf =
  /** An enclosing `rec`; in a global type, failing that, one of its declaration's `parts`. */
  | {
      readonly kind: "variable";
      readonly name: string;
      /** The next value of each of the loop's variables. */
      readonly operands?: readonly Expression[];
      /** `do name(roles). next` in a `.mpst` global type. Resolving names makes it a jump to a part. */
      readonly call?: { readonly roles: readonly Identifier[]; readonly next: GlobalType };
      readonly span: Span;
    }
  /** `isFinal`: a slice's `stop`, which also ends every block around it. */
  | { readonly kind: "end"; readonly isFinal?: true; readonly span: Span };

export type GlobalType =
  /** `p -> {q, r} : …` is one exchange per receiver. The span leaves out the continuation. */
  | (MessageType & {
      readonly kind: "exchange";
      readonly from: string;
      readonly to: string;
      /** Scribble's `connect`, whose message opens the connection. */
      readonly connects?: true;
      readonly next: GlobalType;
      readonly span: Span;
    })
  /** In `.mpst` each branch is an exchange from the chooser; Scribble allows any type. */
  | {
      readonly kind: "choice";
      /** Empty in a slice, where whichever message comes decides. */
      readonly chooser: string;
      readonly note?: Note;
      readonly branches: readonly GlobalType[];
      readonly span: Span;
    }
  /** An arm is over at its `end`, and never jumps to a loop outside it. A role goes on when its own arms are over. */
  | {
      readonly kind: "par";
      readonly arms: readonly GlobalType[];
      readonly next: GlobalType;
      /** In a slice, `{ … }. next`: its one arm goes on as `next` at each end, and may jump out. */
      readonly isJoin?: true;
      readonly span: Span;
    }
  /** A session of its own. `roles` play the callee's first roles, and its others are new. */
  | {
      readonly kind: "calls";
      readonly caller: string;
      /** A getter where protocols call each other. */
      readonly callee: GlobalDeclaration;
      readonly roles: readonly string[];
      readonly next: GlobalType;
      readonly span: Span;
    }
  | RecursiveType<GlobalType>
  | TypeLeaf;

export interface LocalBranch extends MessageType {
  readonly peer: string;
  readonly next: LocalType;
  readonly span: Span;
}

export type LocalType =
  /** `!` and `?` have one unlabelled branch; `+` and `&` have labelled ones. */
  | { readonly kind: "send" | "receive"; readonly branches: readonly LocalBranch[]; readonly span: Span }
  | RecursiveType<LocalType>
  | TypeLeaf;

export type BinaryOperator =
  "||" | "&&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "%";

export type Expression = { readonly span: Span } & (
  | { readonly kind: "int"; readonly value: number | bigint }
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "bool"; readonly value: boolean }
  | { readonly kind: "null" }
  | { readonly kind: "record"; readonly fields: readonly (Identifier & { readonly value: Expression })[] }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  /** `a[i]`, and `a.b` as `a["b"]`. */
  | { readonly kind: "access"; readonly target: Expression; readonly key: Expression }
  /** A bound variable; failing that a `const`; failing that a shared name. */
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "unary"; readonly operator: "!" | "-"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "call"; readonly callee: Identifier; readonly operands: readonly Expression[] }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** `\x. P`, or the thunk `{{ P }}` when there is no parameter. */
  | { readonly kind: "abstraction"; readonly parameter: Identifier | null; readonly body: Process }
);

export interface Offer {
  readonly label: string | null;
  readonly values: readonly Expression[];
  readonly next: Process;
  readonly span: Span;
}

export interface Case {
  readonly label: string | null;
  readonly variables: readonly Identifier[];
  readonly next: Process;
  readonly span: Span;
}

/** A process's span covers its first action only, not the continuation. */
export type Process = {
  readonly span: Span;
} /** `x!<e>` has one unlabelled offer; `x <| …` has labelled ones. */ & (
  | { readonly kind: "send"; readonly endpoint: Identifier; readonly offers: readonly Offer[] }
  /** `x?(v)` has one unlabelled case; `x |> …` has labelled ones. */
  | { readonly kind: "receive"; readonly endpoint: Identifier; readonly cases: readonly Case[] }
  | { readonly kind: "parallel"; readonly left: Process; readonly right: Process }
  /** A thread for each of the role's arms. `next` runs when all have ended, and sees what they bound. */
  | { readonly kind: "par"; readonly arms: readonly Process[]; readonly next: Process }
  | {
      readonly kind: "rec";
      readonly name: string;
      readonly parameters: readonly { readonly variable: Identifier; readonly initial: Expression }[];
      readonly body: Process;
    }
  | { readonly kind: "continue"; readonly name: string; readonly operands: readonly Expression[] }
  /** The argument is null for `*`. */
  | { readonly kind: "apply"; readonly code: Expression; readonly argument: Identifier | null }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly whenTrue: Process;
      readonly whenFalse: Process;
    }
  | { readonly kind: "assert"; readonly condition: Expression; readonly next: Process }
  | {
      readonly kind: "let";
      readonly variable: Identifier;
      readonly value: Expression;
      readonly next: Process;
    }
  | { readonly kind: "new"; readonly variable: Identifier; readonly next: Process }
  | { readonly kind: "inaction" }
);

/** `do Name(roles)` */
export interface SubProtocol {
  readonly name: string;
  readonly roles: readonly string[];
  /** The part that it goes on with; null if nothing follows it. */
  readonly next: string | null;
}

export interface GlobalDeclaration extends Identifier {
  /** The roles that a header declares, in order; null where the body alone names them. */
  readonly roles: readonly string[] | null;
  /** Its roles are parameters, so whatever uses it must give them. */
  readonly takesRoles?: boolean;
  /** It is only a piece of others, like Scribble's `aux` protocols, and need not be implementable by itself. */
  readonly auxiliary?: boolean;
  /** nuScr's `nested protocol`, which is meant to be called. */
  readonly nested?: boolean;
  readonly body: GlobalType;
  /**
   * Named types that `variable` nodes of the body, and of each other, may jump to. They let a reader share a
   * continuation or tie mutual recursion without copying it. Each part is closed: it sees no outer `rec`.
   */
  readonly parts: ReadonlyMap<string, GlobalType>;
  /** What follows an endless loop of other roles. It never runs here but does in Scribble, so it must project too. */
  readonly unreachable?: readonly GlobalType[];
  /** The parts that are calls of other protocols. */
  readonly subProtocols?: ReadonlyMap<string, SubProtocol>;
  /**
   * Local types in place of a global one, whose `body` is then `end`. Each is written as the exchanges that its
   * role takes part in. A role may have none.
   */
  readonly locals?: ReadonlyMap<string, Pick<GlobalDeclaration, "body" | "parts" | "span">>;
  /** The roles that a run need not contact. One that begins by receiving may be left waiting at its start. */
  readonly optional?: readonly string[];
  /** Connections are explicit, so an optional role may also be left waiting when it has come back to its start. */
  readonly explicit?: boolean;
  /** nuScr's `ReceiverValidateRefinements`: a receiver too must know every value in a guard. */
  readonly receiversCheckGuards?: boolean;
  /** A role that has not seen a value still knows it if a guard has set it equal to one that the role has seen. */
  readonly deducesValues?: boolean;
  /** Faults of this protocol alone, such as an unsupported construct. They leave the file's others usable. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface TypeDeclaration extends Identifier {
  readonly definition: ValueType | null;
}

export interface ConstDeclaration extends Identifier {
  readonly value: Expression;
}

export interface FunDeclaration extends Identifier {
  readonly parameters: readonly Identifier[];
  readonly body: Expression;
}

/** Live code: `from "./role.ts"`, or `exec "python3 role.py"`. */
export interface ModuleBody {
  readonly kind: "module";
  /** The module as it is written, or the folder that the command runs in; relative to the declaring file. */
  readonly path: string;
  readonly command?: string;
  readonly span: Span;
}

export interface ProcessDeclaration extends Identifier {
  readonly side: "request" | "accept";
  readonly sharedName: Identifier;
  /** Null only with a module body, which needs no variable. */
  readonly endpoint: Identifier | null;
  readonly protocol: Identifier;
  readonly role: Identifier;
  /** Written in place of `G @ Role`. Resolving names then fills in `protocol` and `role`. */
  readonly localType?: LocalType;
  readonly body: Process | ModuleBody;
}

export type Part = "request" | "response" | "notification" | "stray";

/** Which messages a pattern means, beyond its label, and how they find their instance. */
export interface Selector {
  /** With `any`, the label is null or a pattern in which `*` stands for any text. */
  readonly isAny: boolean;
  /** The further labels of `a | b | c`. */
  readonly others?: readonly string[];
  readonly part: Part | null;
  readonly when: Expression | null;
  /** `by` is the field with the key; `about` is the field with the id of an earlier request. */
  readonly link: { readonly kind: "by" | "about"; readonly path: readonly string[] } | null;
}

/** What a specification demands, in a plain sentence. Breaking a `should` is only a warning. */
export interface SliceRule {
  readonly strength: "must" | "should";
  readonly sentence: string;
  readonly span: Span;
}

/** A rule governs what follows it; `wrong` says that the message before it breaks the rule in force. */
type Note = SliceRule | "wrong";

/** `A -> B : PATTERN`, outside a type. */
export interface Sighting extends MessageType {
  readonly from: string;
  readonly to: string;
  readonly span: Span;
}

/** With `after`, it begins a further session on a connection that has had such a message. */
export interface Beginning extends Sighting {
  readonly after?: Sighting;
}

/** A global type over some of a recording's messages, with one instance for each key. */
export interface SliceDeclaration extends Identifier {
  /** Two names that stand for any two roles, either way round; in a handler, one for whoever calls it. */
  readonly anyRoles: readonly Identifier[];
  /** Null where each first message starts an instance. */
  readonly per: "connection" | "handler" | null;
  /** A key is never used again. */
  readonly once: boolean;
  /** A status that the handler's slice does not list is only a warning. */
  readonly lenient: boolean;
  /** Messages that it must accept though its body does not mention them. */
  readonly watching: readonly Sighting[];
  readonly body: GlobalType;
  /** The whole declaration. */
  readonly extent: Span;
}

/** What one file says about traffic. */
export interface SliceFile {
  readonly source: Source;
  readonly slices: readonly SliceDeclaration[];
  /** A recording with none of these among its first messages began midway. */
  readonly beginnings: readonly Beginning[];
  /** `hangup` stands for `ends call on hangup`. */
  readonly endings: readonly (Sighting | "hangup")[];
  /** Of those with a condition, one applies to a connection. They may lead in a circle. */
  readonly imports: readonly { readonly file: SliceFile; readonly condition?: Sighting | "otherwise" }[];
}

export interface ImportDeclaration {
  readonly path: string;
  readonly condition?: Sighting | "otherwise";
  readonly span: Span;
}

/** The declarations of one file, each kind in source order. */
export interface Declarations {
  readonly imports: readonly ImportDeclaration[];
  readonly types: readonly TypeDeclaration[];
  readonly consts: readonly ConstDeclaration[];
  readonly funs: readonly FunDeclaration[];
  readonly globals: readonly GlobalDeclaration[];
  readonly processes: readonly ProcessDeclaration[];
  readonly slices?: readonly SliceDeclaration[];
  readonly beginnings?: readonly Beginning[];
  readonly endings?: readonly (Sighting | "hangup")[];
  /** The guards, and the values of loop variables, that its types hold. */
  readonly typeExpressions?: readonly Expression[];
  /** Names whose declarations were lost to a syntax error. A use of one is no further error. */
  readonly lostNames?: ReadonlySet<string>;
}

/** A file of any notation with its imports read and its names resolved. */
export interface Module extends Declarations {
  readonly source: Source;
  /** Every file that was read, this one first. */
  readonly sources: readonly Source[];
  /** The global types that imports bring in. Scribble's `aux` protocols are in neither list. */
  readonly importedGlobals: readonly GlobalDeclaration[];
  /** Set if it or any of its imports declares a slice. */
  readonly sliceFile?: SliceFile;
  readonly warnings: readonly Diagnostic[];
}
