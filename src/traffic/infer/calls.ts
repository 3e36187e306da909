// JSON-RPC and DAP have their order from a built-in protocol. The draft adds which methods each side uses.
import { basename } from "node:path";
import { builtInRulebook } from "../../protocol/index.js";
import { count, quote } from "../../support/index.js";
import type { Conversation, RecordedMessage } from "../events.js";
import { TrafficChecker } from "../slices/checker.js";
import { type Aliases, aliasesOf } from "../slices/opening.js";
import type { Drafter, Evidence } from "./drafter.js";
import { braced, followedBy, freshName, indented, type Lines, writtenLabel } from "./lines.js";
import { entryIn, Tally } from "./tally.js";

const ROLES = ["client", "server"] as const;

/** What one side sent of its own accord. */
interface Side {
  readonly methods: Tally<string>;
  /** Of its requests, those that got a result and those that got an error. */
  readonly succeeded: Set<string>;
  readonly failed: Set<string>;
}

interface Connection {
  aliases: Aliases;
  /** Until its first request, nothing says which end is the client. */
  held: RecordedMessage[] | undefined;
  readonly asked: Map<string, string>;
}

export class CallDrafter implements Drafter {
  private readonly protocols = new Set<string>();
  private readonly sides = new Map<string, Side>();
  private readonly open = new Map<Conversation, Connection>();
  private readonly checker = new TrafficChecker(builtInRulebook(), {
    report: () => {},
    began: (_, [path = "jsonrpc"]) => this.protocols.add(basename(path, ".mpst")),
  });

  add(event: Evidence): void {
    this.checker.add(event);
    const connection = entryIn(this.open, event.conversation, () => ({
      aliases: undefined,
      held: [],
      asked: new Map(),
    }));
    const { held } = connection;
    if (event.kind === "message" && held) held.push(event);
    else if (event.kind === "message") this.take(event, connection);
    const telling =
      event.kind === "message" && event.part === "request" ? event : event.kind === "end" && held?.[0];
    if (held && telling) {
      Object.assign(connection, { aliases: aliasesOf(ROLES, telling), held: undefined });
      for (const message of held) this.take(message, connection);
    }
    if (event.kind === "end") this.open.delete(event.conversation);
  }

  draft(): Lines {
    const [protocol, other] = this.protocols;
    const names = new Set<string>();
    const slices = ROLES.flatMap((role, at) => {
      const side = this.sides.get(role);
      return side ? slicesOf(role, ROLES[1 - at] as string, side, names) : [];
    });
    return [{ text: "" }, { text: `import ${quote(other || !protocol ? "detect" : protocol)}` }, ...slices];
  }

  loosen(): boolean {
    return false;
  }

  private take({ from, to, label, part, call }: RecordedMessage, { aliases, asked }: Connection): void {
    const asker = part === "reply" ? to : from;
    const role = aliases?.get(asker) ?? asker;
    const side = entryIn(this.sides, role, () => ({
      methods: new Tally<string>(),
      succeeded: new Set<string>(),
      failed: new Set<string>(),
    }));
    const key = JSON.stringify([role, call]);
    const method = asked.get(key);
    if (part !== "reply") side.methods.add(label);
    if (part === "request") asked.set(key, label);
    if (part !== "reply" || method === undefined) return;
    (label === "result" ? side.succeeded : side.failed).add(method);
    asked.delete(key);
  }
}

function slicesOf(
  role: string,
  peer: string,
  { methods, succeeded, failed }: Side,
  names: Set<string>,
): Lines {
  const branches = (labels: readonly string[]): Lines[] =>
    labels.map((label) => [{ text: writtenLabel(label), comment: count(methods.of(label), "time") }]);
  const sure = [...succeeded].filter((method) => !failed.has(method));
  const known: Lines = [
    { text: "" },
    { text: `slice ${freshName([`${role} methods`], names)} watching ${role} -> ${peer} : any =` },
    { text: `  must "The ${role} must use only the methods that it used in healthy traffic."` },
    ...indented(braced(`${role} -> ${peer} :`, branches([...methods.keys()]))),
  ];
  const succeeding: Lines = [
    { text: "" },
    { text: `slice ${freshName([`${role} requests`], names)} =` },
    { text: `  ${role} -> ${peer} :` },
    ...followedBy(
      sure.map((label, at) => ({ text: `    ${at > 0 ? "|" : " "} ${writtenLabel(label)}` })),
      ".",
    ),
    { text: `  should "In healthy traffic this request never failed."` },
    { text: `  may end. ${peer} -> ${role} : result` },
  ];
  return [...(methods.size > 0 ? known : []), ...(sure.length > 0 ? succeeding : [])];
}
