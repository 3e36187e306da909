// What is to be played: which side of which recording, under which protocol and in which framing.
import type { Recording } from "../../history/recording.door.js";
import { builtInRulebook, type Protocol, type Rulebook, rulebookNamed } from "../../protocol/index.js";
import { didYouMean, excerpt, UsageError } from "../../support/index.js";
import { type Framing, isRpc } from "../../traffic/index.js";
import { pathTest } from "../paths.js";

export interface Part {
  readonly recording: Recording;
  readonly rulebook: Rulebook | undefined;
  /** One that the conversation must keep to as a whole. */
  readonly globalType?: Protocol | undefined;
  /** The side that is played. */
  readonly role: string;
  /** Paths of fields that may differ. */
  readonly ignore: readonly string[];
}

/** Throws unless that side of the recording can be played. */
export function partOf(recording: Recording, side: string, ignore: readonly string[]): Part {
  const { conversation, messages, files } = recording;
  const sides = [...new Set(messages.flatMap(({ from, to }) => [from, to]))];
  if (!(isRpc(conversation.kind) || conversation.kind === "text") || sides.length !== 2)
    throw new UsageError(
      `${files[0]} does not hold the messages of one connection, which are what play sends; rmp-tui tap records them`,
    );
  const opener = openerOf(recording);
  const usual = { client: opener, server: sides.find((name) => name !== opener) };
  const wanted = side.toLowerCase();
  const role =
    sides.find((name) => name === side) ??
    sides.find((name) => name.toLowerCase() === wanted) ??
    (wanted === "client" || wanted === "server" ? usual[wanted] : undefined);
  if (role === undefined)
    throw new UsageError(
      `the recording has no side "${excerpt(side)}"; ${didYouMean(side, sides) ?? `its sides are ${sides.map(excerpt).join(" and ")}`}`,
    );
  pathTest(ignore);
  return { recording, rulebook: rulebookFor(recording), role, ignore };
}

/** Whoever makes the first request, or else speaks first. A side that is called the client leads in any case. */
export function openerOf({ messages }: Recording): string | undefined {
  const first = messages.find(({ part }) => part === "request") ?? messages[0];
  return first?.to.toLowerCase() === "client" ? first.to : first?.from;
}

export function rulebookFor({ protocol, conversation }: Recording): Rulebook | undefined {
  if (protocol !== null) return rulebookNamed(protocol);
  return isRpc(conversation.kind) ? builtInRulebook() : undefined;
}

/** The one that was recorded, or else the one that is usual for the protocol. */
export function framingOf({ conversation, protocol }: Recording): Framing {
  if (conversation.framing) return conversation.framing;
  return conversation.kind === "dap" || protocol === "lsp" ? "content-length" : "json-lines";
}
