// Ties the terms of a global type into nodes, laying out arms and calls as `strands.ts` says.
import type { GlobalDeclaration, GlobalType } from "../../language/index.js";
import { type Recursion, recurse, type Span, unreachable } from "../../support/index.js";
import type { ExchangeTerm } from "../protocol.js";
import { firstMessagesOf, isBegun, isOver } from "./first-messages.js";
import type { Node } from "./nodes.js";
import {
  type ArmMark,
  type CallTerm,
  type Control,
  inviteesOf,
  MARKER,
  openingOf,
  type ParTerm,
  pairKey,
  plainExchange,
  refuse,
  type Sharing,
  sharingOf,
} from "./strands.js";

/** The whole type, or one arm. */
interface Region {
  readonly arm: ArmMark | null;
  readonly outer: Region | null;
  /** What its `end` leads to. */
  readonly exit: Node | null;
  /** The strand of each role that is in other arms too, and the mark of each pair that is. */
  readonly strands: ReadonlyMap<string, string>;
  readonly queues: ReadonlyMap<string, string>;
  readonly tiedParts: Map<string, Node>;
  readonly openParts: Set<string>;
  /** The loops around it, which it must not go back to. */
  readonly loopsOutside: Loops;
  hasEndlessArm: boolean;
}

type Loops = Map<string, Node | undefined>;

const nodeFor = (term: GlobalType): Node => ({ term, children: [], jump: null });

/** Each par of `chosen` is laid out as a choice of its first message. */
export function tie(
  declaration: GlobalDeclaration,
  chosen: ReadonlySet<ParTerm>,
  meet: (strand: string) => void,
): Node {
  return recurse(
    new Tier(declaration.parts, chosen, meet).visit(nodeFor(declaration.body), new Map(), regionIn(null)),
  );
}

function regionIn(outer: Region | null, own: Partial<Region> = {}): Region {
  const empty = { strands: new Map(), queues: new Map(), loopsOutside: new Map() };
  const fresh = { tiedParts: new Map(), openParts: new Set<string>(), hasEndlessArm: false };
  return { arm: null, exit: null, outer, ...empty, ...fresh, ...own };
}

class Tier {
  private pars = 0;

  constructor(
    private readonly parts: GlobalDeclaration["parts"],
    private readonly chosen: ReadonlySet<ParTerm>,
    private readonly meet: (strand: string) => void,
  ) {}

  *visit(node: Node, loops: Loops, region: Region): Recursion<Node> {
    const { term, children } = node;
    switch (term.kind) {
      case "exchange":
        this.wire(node, term, region, null);
        children.push(yield this.visit(nodeFor(term.next), loops, region));
        return node;
      case "choice":
        for (const branch of term.branches) children.push(yield this.visit(nodeFor(branch), loops, region));
        return node;
      case "rec": {
        const shadowed = loops.get(term.name);
        loops.set(term.name, node);
        children.push(yield this.visit(nodeFor(term.body), loops, region));
        const entry = isBegun(term) ? yield this.visit(nodeFor(term.entry), loops, region) : node;
        loops.set(term.name, shadowed);
        return entry;
      }
      case "variable":
        return yield* this.jump(node, term.name, loops, region);
      case "end":
        if (region.exit) children.push(region.exit);
        return node;
      case "par":
      case "calls": {
        const lasts =
          term.kind === "par"
            ? yield* this.waysThrough(node, term, loops, region)
            : [this.call(node, term, region)];
        const next = yield this.visit(nodeFor(term.next), loops, region);
        for (const last of lasts) last.children.push(next);
        return node;
      }
      default:
        return unreachable(term);
    }
  }

  private *jump(node: Node, name: string, loops: Loops, region: Region): Recursion<Node> {
    const { tiedParts, openParts } = region;
    if (loops.get(name) || openParts.has(name)) node.jump = name;
    const known = loops.get(name) ?? tiedParts.get(name);
    if (known) node.children.push(known);
    for (let inner = region; !known && inner.outer; inner = inner.outer)
      if (inner.loopsOutside.get(name) || inner.outer.openParts.has(name))
        refuse(
          "arm-escapes",
          "an arm cannot go back to a loop outside its par",
          node.term.span,
          "go round after the par",
        );
    const part = known ? undefined : this.parts.get(name);
    if (!part) return node;
    const tied = nodeFor(part);
    tiedParts.set(name, tied);
    openParts.add(name);
    node.children.push(yield this.visit(tied, new Map(), region));
    openParts.delete(name);
    return node;
  }

  /** Gives the last node of each. */
  private *waysThrough(
    node: Node,
    term: ParTerm,
    loops: Loops,
    region: Region,
  ): Generator<Recursion<Node>, Node[], Node> {
    if (!this.chosen.has(term)) return [yield* this.par(node, term, loops, region)];
    sharingOf(term, this.parts);
    const ways = firstMessagesOf(term, this.parts);
    const choice = nodeFor({
      kind: "choice",
      chooser: ways[0]?.first.from ?? "",
      branches: [],
      span: term.span,
    });
    node.children.push(choice);
    const lasts: Node[] = [];
    for (const { first, rest } of ways) {
      const [opening, others] = [nodeFor(first), nodeFor(rest)];
      this.wire(opening, first, region, null);
      choice.children.push(opening);
      opening.children.push(others);
      lasts.push(yield* this.par(others, rest, loops, region));
    }
    return lasts;
  }

  /** Gives the last node of the arms, which has no child yet. */
  private *par(
    node: Node,
    term: ParTerm,
    loops: Loops,
    region: Region,
  ): Generator<Recursion<Node>, Node, Node> {
    const { span } = term;
    const id = this.pars++;
    const sharing = sharingOf(term, this.parts);
    for (const role of sharing.roles.keys()) this.meet(role);
    const par: ArmMark["par"] = { term, entries: [] };
    const regions = term.arms.map((_, index) => {
      const arm: ArmMark = { par, index, outer: region.arm, strands: new Set(), isEndless: false };
      par.entries.push(arm);
      const own = (table: Sharing["roles"]): string[] =>
        [...table].flatMap(([key, arms]) => (arms.size > 1 && arms.has(index) ? [key] : []));
      const mark = `${MARKER}${id}${MARKER}${index + 1}`;
      const forked = own(sharing.roles);
      const strands = new Map([...region.strands, ...forked.map((role) => [role, role + mark] as const)]);
      const queues = new Map([...region.queues, ...own(sharing.pairs).map((pair) => [pair, mark] as const)]);
      const exit = nodeFor({ kind: "end", span });
      return {
        arm,
        forked,
        inner: regionIn(region, { arm, exit, strands, queues, loopsOutside: new Map(loops) }),
      };
    });
    const outside = (role: string): string => region.strands.get(role) ?? role;
    let last = node;
    const append = (from: string, to: string, control: Extract<Control, { arm: ArmMark }>): Node => {
      const label = `${control.kind === "fork" || control.kind === "enter" ? "start" : "end"} of arm ${control.arm.index + 1}`;
      const next = this.hidden(from, to, label, span, region, control, `${id} ${control.kind}`);
      last.children.push(next);
      last = next;
      return next;
    };
    for (const { arm, forked, inner } of regions)
      for (const role of forked)
        append(outside(role), inner.strands.get(role) as string, { kind: "fork", arm });
    for (const { arm, forked, inner } of regions) {
      const entry = nodeFor({ kind: "choice", chooser: MARKER, branches: [], span });
      last.children.push(entry);
      last = entry;
      const body = yield this.visit(nodeFor(term.arms[arm.index] as GlobalType), new Map(), inner);
      append(MARKER, MARKER, { kind: "enter", arm }).children.push(body);
      arm.isEndless = inner.hasEndlessArm || mayNeverReach(body, inner.exit as Node);
      last = inner.exit as Node;
      for (const role of forked)
        append(inner.strands.get(role) as string, outside(role), { kind: "join", arm });
      const beyond = nodeFor({ kind: "end", span });
      append(MARKER, MARKER, { kind: "leave", arm }).children.push(beyond);
      region.hasEndlessArm ||= arm.isEndless;
      if (arm.isEndless && !isOver(term.next, this.parts))
        refuse(
          "endless-arm",
          "an arm of this par may go on for ever, so nothing can follow it",
          span,
          "give each loop in it a way out, or move what follows into an arm",
        );
      if (arm.isEndless && arm.index < term.arms.length - 1) {
        last = entry;
        append(MARKER, MARKER, { kind: "bypass", arm }).children.push(beyond);
      }
      last = beyond;
    }
    return last;
  }

  /** The invitations, and then for each role that takes part a hidden step for its time in the callee. */
  private call(node: Node, term: CallTerm, region: Region): Node {
    const { caller, callee, span } = term;
    const invitees = inviteesOf(term);
    const invitations = openingOf(term).map((exchange) => {
      const invitation = nodeFor(exchange);
      this.wire(invitation, exchange, region, invitees.length > 0 ? null : { kind: "note" });
      return invitation;
    });
    const stays = [caller, ...invitees].map((role) => {
      const control = {
        kind: "call",
        term,
        role,
        invitations: role === caller ? invitees.length : null,
      } as const;
      const label = `${role === caller ? "calls" : "joins"} ${callee.name}`;
      const identity = `${term.roles.indexOf(role)} ${control.invitations} ${callee.span.start}`;
      return this.hidden(region.strands.get(role) ?? role, MARKER, label, span, region, control, identity);
    });
    return [...invitations, ...stays].reduce((last, next) => {
      last.children.push(next);
      return next;
    }, node);
  }

  private wire(
    node: Node,
    term: ExchangeTerm,
    { strands, queues, arm }: Region,
    control: Control | null,
  ): void {
    const from = strands.get(term.from) ?? term.from;
    const to = control ? MARKER : (strands.get(term.to) ?? term.to);
    this.meetIn(arm, from, to);
    if (arm || control)
      node.wire = { from, to, queue: pairKey(term) + (queues.get(pairKey(term)) ?? ""), arm, control };
  }

  private hidden(
    from: string,
    to: string,
    label: string,
    span: Span,
    { arm }: Region,
    control: Control,
    identity: string,
  ): Node {
    this.meetIn(arm, from, to);
    const wire = { from, to, queue: `${MARKER}${from} ${to} ${identity}`, arm, control };
    return { ...nodeFor(plainExchange(from, to, label, span)), wire };
  }

  private meetIn(innermost: ArmMark | null, from: string, to: string): void {
    this.meet(from);
    this.meet(to);
    for (let arm = innermost; arm; arm = arm.outer) arm.strands.add(from).add(to);
  }
}

/** Whether some node under `start` has no way to `exit`. */
function mayNeverReach(start: Node, exit: Node): boolean {
  const parents = new Map<Node, Node[]>([[start, []]]);
  for (const node of parents.keys())
    for (const child of node.children) {
      const known = parents.get(child);
      if (known) known.push(node);
      else parents.set(child, [node]);
    }
  const leading = new Set([exit]);
  for (const node of leading) for (const parent of parents.get(node) ?? []) leading.add(parent);
  return [...parents.keys()].some((node) => !leading.has(node));
}
