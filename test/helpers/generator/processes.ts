import type { ValueType } from "../../../src/language/terms.js";
import { baseOf } from "../../../src/protocol/data/types.js";
import { type LocalEdge, type LocalNode, localGraph } from "../../../src/protocol/equality.js";
import type { LocalFork } from "../../../src/protocol/protocol.js";
import { expression, type Variables } from "./expressions.js";
import type { Tape } from "./tape.js";

export interface Style {
  readonly threads: boolean;
  /** Two threads may share an endpoint. */
  readonly races: boolean;
  /** Processes may break their protocol. */
  readonly faults: boolean;
  /** The protocol has parallel arms, or a role that waits on several senders. */
  readonly arms?: boolean;
  /** The protocol has a `chan(T)`. */
  readonly endpoints?: boolean;
  /** The protocol has the JSON types of `guarded.ts`. */
  readonly data?: boolean;
}

interface Scope {
  readonly endpoint: string;
  readonly variables: Variables;
  /** The loops around this place; null for one that is being unrolled. */
  readonly loops: ReadonlyMap<LocalNode, number | null>;
  /** Thunks that were received and are run last. */
  readonly held: readonly string[];
  /** Another role's endpoint, which it must hand on. */
  readonly given?: string;
  /** The endpoint has been delegated before. */
  readonly delegated?: boolean;
  /** What follows the end of an arm that one thread takes in turn with the others. */
  readonly afterwards?: () => string;
}

/** Writes processes that follow local types, in many ways. */
export class ProcessWriter {
  /** False once it has written a race or a fault. */
  wellTyped = true;
  readonly features = new Set<string>();
  private names = 0;

  constructor(
    private readonly tape: Tape,
    private readonly style: Style,
  ) {}

  write(type: LocalNode): string {
    return this.process(type, { endpoint: "x", variables: new Map(), loops: new Map(), held: [] });
  }

  private process(type: LocalNode, scope: Scope): string {
    const open = scope.loops.get(type);
    if (typeof open === "number") return `L${open}(n${open} + 1)`;
    if (type.loop === null || type.kind === "end") return this.decorated(type, scope);
    if (open === undefined && this.tape.oneIn(6))
      return this.with(
        "unrolled loop",
        this.action(type, { ...scope, loops: new Map(scope.loops).set(type, null) }),
      );
    const id = this.names++;
    const loops = new Map(scope.loops).set(type, id);
    const variables = new Map(scope.variables).set(`n${id}`, "nat");
    return this.with(
      "loop",
      `rec L${id}(n${id} = 0). ${this.decorated(type, { ...scope, loops, variables })}`,
    );
  }

  /** The action, perhaps behind something that the protocol does not see. */
  private decorated(type: LocalNode, scope: Scope): string {
    const { tape } = this;
    const action = (changes: Partial<Scope> = {}) => this.action(type, { ...scope, ...changes });
    const { endpoint, variables } = scope;
    if (this.style.faults && tape.oneIn(8)) return this.fault(action, endpoint);
    if (this.style.data && tape.oneIn(5)) {
      const own = tape.pick(["item", "counts", "nat"]);
      const name = `l${this.names++}`;
      const value = expression(tape, own, variables);
      return `let ${name} = ${value}. ${action({ variables: new Map(variables).set(name, own) })}`;
    }
    switch (tape.below(24)) {
      case 23:
        return `if ${expression(tape, "bool", variables)} then (${action()}) else (${action()})`;
      case 22:
        return this.with("assert", `assert ${expression(tape, "nat", variables)} >= 0. ${action()}`);
      case 21:
        return this.with("new", `new w. ${action({ variables: new Map(variables).set("w", "name") })}`);
      case 20:
        return `{{ ${action()} }}(*)`;
      case 19:
        return `(\\y. ${action({ endpoint: "y" })})(${endpoint})`;
      case 18:
      case 17:
        if (this.style.threads) return `(${action()} | ${tape.pick(["0", "assert true", "{{ 0 }}(*)"])})`;
    }
    return action();
  }

  private fault(action: () => string, x: string): string {
    this.wellTyped = false;
    const before = [
      `${x}!<1>.`,
      `${x}!<0 - 1>.`,
      `${x}!<"s">.`,
      `${x}?(z).`,
      `${x} <| left.`,
      `${x} |> more.`,
    ];
    const failing = ["assert 1 > 2.", "assert 1 / 0 == 0.", `${x}!<{{ 0 }}>.`];
    return this.tape.oneIn(5) ? "0" : `${this.tape.pick([...before, ...failing])} ${action()}`;
  }

  private action(type: LocalNode, scope: Scope): string {
    if (type.fork) return this.arms(type.fork, scope);
    const [first] = type.transitions;
    if (!first && scope.afterwards) return scope.afterwards();
    if (!first) return scope.held.length > 0 ? `(${scope.held.map((f) => `${f}(*)`).join(" | ")})` : "0";
    const last = first.payload.at(-1);
    if (last?.kind === "chan")
      return type.kind === "send"
        ? this.sendEndpoint(first, scope)
        : this.receiveEndpoint(first, localGraph(last.parameter), scope);
    if (first.label !== null)
      return type.kind === "send" ? this.select(type, scope) : this.branch(type, scope);
    const payload = baseOf(first.payload[0]);
    if (payload.kind === "proc")
      return type.kind === "send"
        ? this.sendCode(localGraph(payload.parameter), first.next, scope)
        : this.receiveCode(localGraph(payload.parameter), first.next, scope);
    const [names, inner] =
      type.kind === "send" ? [this.values(first, scope), scope] : this.bind(first, scope);
    const prefix = type.kind === "send" ? `${scope.endpoint}!<${names}>` : `${scope.endpoint}?(${names})`;
    if (!this.style.races || first.next.kind === "end" || !this.tape.oneIn(3))
      return `${prefix}. ${this.process(first.next, inner)}`;
    this.wellTyped = false;
    return this.with("race", `(${prefix} | ${this.process(first.next, scope)})`);
  }

  private arms({ arms, next }: LocalFork, scope: Scope): string {
    // An arm may bind these anew, with another type.
    const variables = new Map([...scope.variables].filter(([name]) => !["u", "v", "w"].includes(name)));
    const outside = { ...scope, variables };
    const inTurn = (at: number): string =>
      at < arms.length
        ? this.process(arms[at], { ...outside, afterwards: () => inTurn(at + 1) })
        : this.process(next, outside);
    // Inside an arm that is taken in turn, the thread's own monitor is already at the join.
    if (scope.afterwards || this.tape.oneIn(3)) return this.with("arms in turn", inTurn(0));
    const threads = arms.map((arm) => this.process(arm, { ...scope, loops: new Map() }));
    return this.with("par", `par { ${threads.join(", ")} }. ${this.process(next, outside)}`);
  }

  private select(type: LocalNode, scope: Scope): string {
    const offer = (edge: LocalEdge) =>
      `${edge.label}(${this.values(edge, scope)}): ${this.process(edge.next, scope)}`;
    const offering = (edges: readonly LocalEdge[]) =>
      `${scope.endpoint} <| { ${edges.map(offer).join(", ")} }`;
    const labelled = (label: string) => type.transitions.filter((edge) => edge.label === label);
    const loop = scope.loops.get(type);
    if (labelled("more").length > 0 && type.transitions.length > 1) {
      if (typeof loop !== "number" || this.tape.oneIn(4)) return offering(type.transitions);
      const limit = this.tape.pick(["1", "rounds"]);
      return `if n${loop} < ${limit} then ${offering(labelled("more"))} else ${offering(labelled("stop"))}`;
    }
    if (this.style.faults && this.tape.oneIn(6)) {
      this.wellTyped = false;
      const [edge] = type.transitions;
      return offering([
        { ...edge, ...this.tape.pick([{ label: "stray" }, { payload: edge.payload.slice(1) }]) },
        ...type.transitions.slice(1),
      ]);
    }
    return offering(
      scope.held.length === 0 && this.tape.oneIn(4) ? [this.tape.pick(type.transitions)] : type.transitions,
    );
  }

  private branch({ transitions }: LocalNode, scope: Scope): string {
    const incomplete = this.style.faults && transitions.length > 1 && this.tape.oneIn(5);
    if (incomplete) this.wellTyped = false;
    const distinct = transitions.filter(
      (edge, at) => transitions.findIndex(({ label }) => label === edge.label) === at,
    );
    const cases = distinct.slice(Number(incomplete)).map((edge) => {
      const [names, inner] = this.bind(edge, scope);
      return `${edge.label}(${names}): ${this.process(edge.next, inner)}`;
    });
    return `${scope.endpoint} |> { ${cases.join(", ")} }`;
  }

  private sendCode(parameter: LocalNode, next: LocalNode, scope: Scope): string {
    const x = scope.endpoint;
    if (parameter.kind !== "end") {
      const script = this.process(parameter, { ...scope, endpoint: "y", loops: new Map(), held: [] });
      return `${x}!<\\y. (${script})>. ${this.process(next, scope)}`;
    }
    if (this.tape.oneIn(5)) return `${x}!<{{ 0 }}>. ${this.process(next, scope)}`;
    if (next.kind !== "end") this.features.add(scope.delegated ? "nested delegation" : "delegation");
    return `${x}!<{{ ${this.process(next, { ...scope, delegated: true })} }}>`;
  }

  private receiveCode(parameter: LocalNode, next: LocalNode, scope: Scope): string {
    const f = `f${this.names++}`;
    const receipt = `${scope.endpoint}?(${f}).`;
    if (this.style.faults && this.tape.oneIn(3)) {
      this.wellTyped = false;
      return `${receipt} ${this.tape.pick([`(${f}(*) | ${f}(*))`, this.process(next, scope)])}`;
    }
    if (parameter.kind !== "end") {
      const threads = [`${f}(${scope.endpoint})`, ...scope.held.map((thunk) => `${thunk}(*)`)];
      return this.with("own endpoint", `${receipt} (${threads.join(" | ")})`);
    }
    if (next.kind === "end" || (scope.loops.size === 0 && this.tape.oneIn(4)))
      return `${receipt} ${this.process(next, { ...scope, held: [...scope.held, f] })}`;
    return this.with("parallel delegation", `${receipt} (${f}(*) | ${this.process(next, scope)})`);
  }

  /** Hands on the endpoint that it was given, or else its own. */
  private sendEndpoint(edge: LocalEdge, scope: Scope): string {
    const { endpoint: x, given } = scope;
    const data = this.values({ ...edge, payload: edge.payload.slice(0, -1) }, scope);
    const sending = (sent: string): string => {
      const values = data ? `${data}, ${sent}` : sent;
      return edge.label === null ? `${x}!<${values}>` : `${x} <| ${edge.label}(${values})`;
    };
    if (!this.style.faults || !this.tape.oneIn(2))
      return this.with(given ? "endpoint handed on" : "endpoint handed over", sending(given ?? x));
    this.wellTyped = false;
    const sent = given ?? x;
    return this.tape.pick([
      `${sending(sent)}. ${sent}!<1>`,
      `${sending(sent)}. {{ ${sent}?(u) }}(*)`,
      sending(given ? x : "1"),
    ]);
  }

  private receiveEndpoint(edge: LocalEdge, parameter: LocalNode, scope: Scope): string {
    const [x, given] = [scope.endpoint, `e${this.names++}`];
    const names = edge.payload.length > 1 ? `u, ${given}` : given;
    const variables = edge.payload.length > 1 ? new Map(scope.variables).set("u", "nat") : scope.variables;
    const rest =
      edge.next.kind === "end"
        ? this.process(parameter, { ...scope, variables, endpoint: given })
        : this.process(edge.next, { ...scope, variables, given });
    return edge.label === null ? `${x}?(${names}). ${rest}` : `${x} |> { ${edge.label}(${names}): ${rest} }`;
  }

  private values({ payload }: LocalEdge, { variables }: Scope): string {
    return payload.map((type) => expression(this.tape, dataType(type), variables)).join(", ");
  }

  /** The names come from a small pool, so that they often shadow each other. */
  private bind({ payload }: LocalEdge, scope: Scope): [string, Scope] {
    const names = payload.map((_, index) => (index === 0 ? this.tape.pick(["u", "w"]) : "v"));
    const variables = new Map(scope.variables);
    for (const [index, name] of names.entries()) variables.set(name, dataType(payload[index]));
    return [names.join(", "), { ...scope, variables }];
  }

  private with(feature: string, text: string): string {
    this.features.add(feature);
    return text;
  }
}

function dataType(type: ValueType): string {
  const base = baseOf(type);
  if (base.kind === "base") return base.name;
  return type.kind === "named" && base.kind !== "named" ? type.name : "any";
}
