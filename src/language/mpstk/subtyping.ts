// Session types as payloads. A context may send an endpoint of any subtype of what its receiver expects.
import type { GlobalType, ValueType } from "../terms.js";

type Exchange = Extract<GlobalType, { kind: "exchange" }>;
type Named = Extract<ValueType, { kind: "named" }>;

export class EndpointTypes {
  /** The session type that each such payload stands for. */
  readonly ofPayload = new Map<ValueType, GlobalType>();
  /** The loop of each variable. One in a payload may belong to the type that carries it. */
  readonly loopOf = new Map<GlobalType, { body?: GlobalType }>();
  /** The exchanges that a type sends, as opposed to those that it receives. */
  readonly sends = new Set<GlobalType>();

  /**
   * Makes a sent endpoint a value that names its type, and an expected one the union of those that may stand for
   * it. The search of runs then finds a misfit exactly where a send and a receipt meet.
   */
  defineAsValues(exchanges: readonly Exchange[]): void {
    const sent = exchanges.filter((each) => this.sends.has(each));
    const expected = exchanges.filter((each) => !this.sends.has(each));
    const values = new Map<string, Named>();
    for (const type of this.payloadsOf(sent)) {
      let value = type.name;
      // The same text is another type where its variables have other loops.
      while (!this.isSame(values.get(value) ?? type, type)) value += "'";
      values.set(value, type);
      type.definition = { kind: "literal", value, span: type.span };
    }
    for (const type of this.payloadsOf(expected)) {
      const { name, span } = type;
      const fitting = [...values].flatMap(([value, other]) => (this.isSubtype(other, type) ? value : []));
      const own = values.has(name) ? `another ${name}` : name;
      const options = (fitting.length > 0 ? fitting : [own]).map(
        (value): ValueType => ({ kind: "literal", value, span }),
      );
      type.definition = { kind: "union", options, span };
    }
  }

  private payloadsOf(exchanges: readonly Exchange[]): Named[] {
    return exchanges
      .flatMap(({ payload }) => payload)
      .filter((type): type is Named => this.ofPayload.has(type));
  }

  private isSame(one: ValueType, other: ValueType): boolean {
    return this.isSubtype(one, other) && this.isSubtype(other, one);
  }

  /** A subtype waits for fewer labels and may send more. Each pair is assumed to hold until a contradiction shows. */
  private isSubtype(sub: ValueType, sup: ValueType): boolean {
    const assumed = new Map<GlobalType, Set<GlobalType>>();
    const pending: [GlobalType, GlobalType][] = [];
    const payloadFits = (lower?: ValueType, upper?: ValueType): boolean => {
      const [one, other] = [lower && this.ofPayload.get(lower), upper && this.ofPayload.get(upper)];
      if (one && other) pending.push([one, other]);
      return one || other ? Boolean(one && other) : nameOf(lower) === nameOf(upper);
    };
    payloadFits(sub, sup);
    for (const [lower, upper] of pending) {
      if (assumed.get(lower)?.has(upper)) continue;
      assumed.set(lower, (assumed.get(lower) ?? new Set()).add(upper));
      const [own, other] = [this.branchesOf(lower), this.branchesOf(upper)];
      if (this.headOf(own[0]) !== this.headOf(other[0])) return false;
      const sends = own[0] !== undefined && this.sends.has(own[0]);
      for (const fewer of sends ? other : own) {
        const more = (sends ? own : other).find(({ label }) => label === fewer.label);
        if (!more || !payloadFits(fewer.payload[0], more.payload[0])) return false;
        pending.push(sends ? [more.next, fewer.next] : [fewer.next, more.next]);
      }
    }
    return true;
  }

  private headOf(branch: Exchange | undefined): string {
    return !branch ? "end" : this.sends.has(branch) ? `${branch.to}⊕` : `${branch.from}&`;
  }

  private branchesOf(start: GlobalType): Exchange[] {
    const types = new Set([start]);
    for (const type of types) {
      const body = type.kind === "rec" ? type.body : this.loopOf.get(type)?.body;
      for (const inner of type.kind === "choice" ? type.branches : body ? [body] : []) types.add(inner);
    }
    return [...types].filter((type) => type.kind === "exchange");
  }
}

function nameOf(type: ValueType | undefined): string | undefined {
  return type && "name" in type ? type.name : undefined;
}
