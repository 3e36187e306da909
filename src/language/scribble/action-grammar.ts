import type { IToken } from "chevrotain";
import { error } from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { MessageGrammar } from "./message-grammar.js";
import type { ScribbleMessage, Statement, Transfer } from "./tree.js";

/** The label of a `connect` that carries no message of its own. */
const CONNECT = "connect";

type Route = Pick<Transfer, "from" | "to" | "connects">;

/** The statements that send, connect and disconnect, as a global protocol and as a local one writes them. */
export class ActionGrammar extends MessageGrammar {
  /** The role whose local protocol is being read. */
  protected self: Identifier | null = null;

  protected role = this.RULE("role", (): Identifier => {
    const role = this.SUBRULE(this.identifier);
    return this.self && role.name === "self" ? { ...role, name: this.self.name } : role;
  });

  protected roleList = this.RULE("roleList", (): Identifier[] => {
    const roles: Identifier[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: this.is.comma, DEF: () => roles.push(this.SUBRULE(this.role)) });
    return roles;
  });

  /** Gives the annotation on either side of the semicolon. */
  protected terminator = this.RULE("terminator", (): IToken | undefined => {
    const before = this.OPTION(() => this.CONSUME(this.is.annotation));
    this.CONSUME(this.is.semicolon);
    const after = this.OPTION2(() => this.CONSUME2(this.is.annotation));
    return before ?? after;
  });

  private ending = this.RULE("ending", (first: IToken, message: ScribbleMessage, route: Route): Statement => {
    const span = this.spanFrom(first);
    const annotation = this.SUBRULE(this.terminator);
    return this.ACTION(() => {
      const { self } = this;
      if (self && ![route.from, ...route.to].some(({ name }) => name === self.name))
        this.diagnostics.push(error("not-local", `${self.name} takes no part in this message`, span));
      const to = self && route.from.name !== self.name ? [{ ...self, span }] : route.to;
      const assertion = annotation && this.assertion(annotation);
      return { kind: "transfer", message, ...route, to, assertion, span };
    });
  });

  protected transfer = this.RULE("transfer", (): Statement => {
    const first = this.peek();
    const message = this.SUBRULE(this.message);
    const route = this.OR<Route>({
      ERR_MSG: '"from"',
      DEF: [
        { GATE: () => this.seesLocalConnection(), ALT: () => this.SUBRULE(this.localConnection) },
        { ALT: () => this.SUBRULE(this.route) },
        { ALT: () => this.SUBRULE(this.globalConnection) },
        {
          GATE: () => this.self !== null,
          ALT: () => {
            const from = this.selfAt(this.CONSUME(this.is.keyword.to));
            return { from, to: this.SUBRULE(this.roleList) };
          },
        },
      ],
    });
    return this.SUBRULE(this.ending, { ARGS: [first, message, route] });
  });

  private route = this.RULE("route", (): Route => {
    const keyword = this.CONSUME(this.is.keyword.from);
    const from = this.SUBRULE(this.role);
    const isReceipt = this.ACTION(() => this.self !== null && !this.seesWord("to"));
    if (isReceipt === true) return { from, to: [this.selfAt(keyword)] };
    this.CONSUME(this.is.keyword.to);
    return { from, to: this.SUBRULE(this.roleList) };
  });

  /** `A -> B, C: message` */
  protected arrow = this.RULE("arrow", (): Statement => {
    const first = this.peek();
    const from = this.SUBRULE(this.role);
    this.CONSUME(this.is.arrow);
    const to = this.SUBRULE(this.roleList);
    this.CONSUME(this.is.colon);
    return this.SUBRULE(this.ending, { ARGS: [first, this.SUBRULE(this.message), { from, to }] });
  });

  protected connection = this.RULE("connection", (): Statement => {
    const first = this.peek();
    const route = this.OR([
      { GATE: () => this.seesLocalConnection(), ALT: () => this.SUBRULE(this.localConnection) },
      { ALT: () => this.SUBRULE(this.globalConnection) },
    ]);
    const message: ScribbleMessage = {
      kind: "signature",
      label: CONNECT,
      payload: [],
      span: this.spanFrom(first),
    };
    return this.SUBRULE(this.ending, { ARGS: [first, message, route] });
  });

  /** `wrap A to B` secures their connection with a handshake, for which one message stands. */
  protected wrapping = this.RULE("wrapping", (): Statement => {
    const first = this.CONSUME(this.is.keyword.wrap);
    const from = this.SUBRULE(this.role);
    this.CONSUME(this.is.keyword.to);
    const to = [this.SUBRULE2(this.role)];
    const message: ScribbleMessage = {
      kind: "signature",
      label: "wrap",
      payload: [],
      span: this.spanFrom(first),
    };
    return this.SUBRULE(this.ending, { ARGS: [first, message, { from, to }] });
  });

  private globalConnection = this.RULE("globalConnection", (): Route => {
    this.CONSUME(this.is.keyword.connect);
    const from = this.SUBRULE(this.role);
    this.CONSUME(this.is.keyword.to);
    return { from, to: [this.SUBRULE2(this.role)], connects: true };
  });

  protected seesLocalConnection(): boolean {
    const isVerb = ["connect", "request", "accept"].some((word) => this.seesWord(word));
    return this.self !== null && isVerb && !this.seesWord("(", 2) && !this.seesWord("to", 3);
  }

  /** `connect to B`, `request B` or `accept from B`; the preposition may be left out. */
  private localConnection = this.RULE("localConnection", (): Route => {
    const verb = this.OR(
      [this.is.name, this.is.keyword.connect].map((word) => ({ ALT: () => this.CONSUME(word) })),
    );
    const peer = this.SUBRULE(this.peer);
    const self = this.selfAt(verb);
    const [from, to] = verb.image === "accept" ? [peer, self] : [self, peer];
    return { from, to: [to], connects: true };
  });

  private peer = this.RULE("peer", (): Identifier => {
    const { from, to } = this.is.keyword;
    this.OPTION(() => this.OR([from, to].map((word) => ({ ALT: () => this.CONSUME(word) }))));
    return this.SUBRULE(this.role);
  });

  protected disconnection = this.RULE("disconnection", (): Statement => {
    const first = this.CONSUME(this.is.keyword.disconnect);
    const one = this.SUBRULE(this.peer);
    const other = this.OR({
      ERR_MSG: '"and"',
      DEF: [
        { ALT: () => this.CONSUME(this.is.keyword.and) && this.SUBRULE(this.role) },
        { GATE: () => this.self !== null, ALT: () => this.selfAt(first) },
      ],
    });
    const span = this.spanFrom(first);
    this.SUBRULE(this.terminator);
    return { kind: "disconnect", roles: [one, other], span };
  });

  private selfAt(token: IToken): Identifier {
    return { name: this.self?.name ?? "", span: this.spanFrom(token) };
  }
}
