import { error, MAX_TYPE_DEPTH, type Span } from "../../support/index.js";
import type {
  Declarations,
  Expression,
  GlobalType,
  Identifier,
  Sighting,
  SliceDeclaration,
} from "../terms.js";
import type { CodeResolver } from "./resolve-code.js";
import type { TypeResolver } from "./resolve-types.js";
import { type Findings, named, unguardedRecursion } from "./scope.js";

/** What is known at one place of a slice's body. */
interface Scope {
  readonly values: readonly Identifier[];
  /** `passed` is how many messages had passed at the `rec`. */
  readonly loops: ReadonlyMap<
    string,
    { readonly passed: number; readonly arity: number; readonly arms: number }
  >;
  readonly passed: number;
  /** Whether just one message leads here, and nothing else does. */
  readonly isAfterMessage: boolean;
  /** How many arms lie around it. */
  readonly arms: number;
  /** The directions of the messages before it. */
  readonly sent: ReadonlySet<string>;
}

const OUTSET: Scope = {
  values: [],
  loops: new Map(),
  passed: 0,
  isAfterMessage: false,
  arms: 0,
  sent: new Set(),
};

/** Checks the names in slices, and that each message has a way to find its instance. */
export class SliceResolver {
  constructor(
    private readonly types: TypeResolver,
    private readonly code: CodeResolver,
    private readonly findings: Findings,
  ) {}

  check({ slices = [], beginnings = [], endings = [], imports }: Declarations): void {
    const conditions = imports.flatMap(({ condition }) => (typeof condition === "object" ? condition : []));
    for (const sighting of [
      ...beginnings.flatMap((each) => [each, each.after ?? []].flat()),
      ...endings.filter((each) => each !== "hangup"),
      ...conditions,
      ...slices.flatMap(({ watching }) => watching),
    ]) {
      this.message(sighting, []);
      if (sighting.guard) this.refuse("use `when` here, since nothing is demanded", sighting.guard.span);
    }
    this.findings.distinct("the slice", slices);
    for (const slice of slices) this.walk(slice);
  }

  private walk(slice: SliceDeclaration): void {
    const pending: [GlobalType, Scope][] = [[slice.body, OUTSET]];
    let [messages, keys] = [0, 0];
    for (const [type, scope] of pending) {
      if (type.kind === "exchange") {
        messages++;
        if (type.selector?.link?.kind === "by") keys++;
        this.checkLink(slice, type, scope);
      }
      for (const next of this.visit(type, scope)) pending.push(next);
    }
    if (messages + slice.watching.length === 0)
      this.refuse(`the slice ${named(slice.name)} watches no message`, slice.span);
    const isHandler = slice.per === "handler";
    if (slice.lenient && !isHandler) this.refuse("`lenient` is for a slice `per handler`", slice.span);
    if (slice.anyRoles.length === 1 && !isHandler)
      this.refuse("`for any` takes two roles here, as in `for any A, B`", slice.span);
    if (slice.once && keys === 0)
      this.refuse("`once` needs a key: add `by` to the first message", slice.span);
  }

  /** Checks one term, and gives those that follow it. */
  private visit(type: GlobalType, scope: Scope): [GlobalType, Scope][] {
    switch (type.kind) {
      case "exchange": {
        const values = this.message(type, scope.values);
        const sent = new Set(scope.sent).add(`${type.from} ${type.to}`);
        return [[type.next, { ...scope, values, sent, passed: scope.passed + 1, isAfterMessage: true }]];
      }
      case "choice":
        if (type.note === "wrong" && !scope.isAfterMessage)
          this.refuse("`wrong` must follow the message that is wrong", type.span);
        return type.branches.map((branch) => [
          branch,
          type.note ? scope : { ...scope, isAfterMessage: false },
        ]);
      case "par": {
        if (scope.arms === MAX_TYPE_DEPTH) return this.refuse("these arms are nested too deeply", type.span);
        const inside = { ...scope, isAfterMessage: false, arms: scope.arms + (type.isJoin ? 0 : 1) };
        const passed = scope.passed + (type.arms.some(sendsAtOnce) ? 1 : 0);
        return [
          ...type.arms.map((arm): [GlobalType, Scope] => [arm, inside]),
          [type.next, { ...scope, passed, isAfterMessage: false }],
        ];
      }
      case "rec": {
        const variables = type.variables ?? [];
        const values = [...scope.values, ...variables];
        for (const { initial, type: declared, guard } of variables) {
          this.expression(initial, scope.values);
          if (declared) this.types.resolve(declared);
          if (guard) this.refuse("in a slice, put the guard on the message", guard.span);
        }
        const loop = { passed: scope.passed, arity: variables.length, arms: scope.arms };
        return [
          [
            type.body,
            { ...scope, values, isAfterMessage: false, loops: new Map(scope.loops).set(type.name, loop) },
          ],
        ];
      }
      case "variable":
        return this.jump(type, scope);
      case "calls":
        return this.refuse("a slice cannot call a protocol", type.span);
      case "end":
        return [];
    }
  }

  private jump(use: Extract<GlobalType, { kind: "variable" }>, scope: Scope): [] {
    const loop = scope.loops.get(use.name);
    const operands = use.operands ?? [];
    for (const operand of operands) this.expression(operand, scope.values);
    if (!loop) this.findings.unknown("recursion variable", use, [scope.loops.keys(), ["end"]]);
    else if (loop.passed === scope.passed) this.findings.add(unguardedRecursion(use));
    else if (loop.arms < scope.arms) this.refuse(`an arm cannot jump out to ${named(use.name)}`, use.span);
    else if (operands.length > 0 && operands.length !== loop.arity)
      this.refuse(`the loop ${named(use.name)} takes ${loop.arity}, not ${operands.length} values`, use.span);
    return [];
  }

  private message(message: Sighting, known: readonly Identifier[]): readonly Identifier[] {
    const own = (message.names ?? []).filter((name) => name !== null);
    for (const type of message.payload) this.types.resolve(type);
    this.expression(message.selector?.when, own);
    this.expression(message.guard, [...known, ...own]);
    return own.length > 0 ? [...known, ...own] : known;
  }

  private checkLink({ per, anyRoles }: SliceDeclaration, message: Sighting, scope: Scope): void {
    const { from, to, span, selector } = message;
    const stranger = [from, to].find((role) => !anyRoles.some(({ name }) => name === role));
    if (anyRoles.length === 2 && stranger !== undefined)
      this.refuse(`${named(stranger)} is neither of the two roles after \`for any\``, span);
    // A service may well call itself.
    if (from === to && per !== "handler") this.refuse(`the role ${named(from)} sends to itself`, span);
    const link = selector?.link;
    if (per && link) this.refuse(`a slice \`per ${per}\` has its key already`, span);
    if (per || link || scope.passed === 0) return;
    const mayAnswer = (selector?.part ?? "response") === "response" && scope.sent.has(`${to} ${from}`);
    const hint = "name its key with `by`, or its request with `about`, or make the slice `per connection`";
    if (!mayAnswer) this.refuse("nothing says which instance this message belongs to", span, hint);
  }

  private expression(expression: Expression | null | undefined, values: readonly Identifier[]): void {
    if (expression) this.code.checkWithin(expression, values);
  }

  private refuse(message: string, span: Span, hint?: string): [] {
    this.findings.add(error("bad-slice", message, span, hint));
    return [];
  }
}

/** Whether every way through an arm has a message. */
function sendsAtOnce(arm: GlobalType): boolean {
  const pending = [arm];
  for (const type of pending) {
    if ((type.kind === "end" && !type.isFinal) || type.kind === "variable") return false;
    if (type.kind === "rec") pending.push(type.body);
    else if (type.kind === "choice") for (const branch of type.branches) pending.push(branch);
    else if (type.kind === "par" && !type.arms.some(sendsAtOnce)) pending.push(type.next);
  }
  return true;
}
