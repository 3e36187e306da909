// The fields by which slices tie one message of a conversation to another.
import type { Rulebook } from "../../protocol/index.js";
import type { RecordedMessage } from "../events.js";
import { keyAt } from "./keys.js";
import { aliasesOf, isSighted, OPENING_LENGTH, type Opening, openingOf, rolesOf } from "./opening.js";
import { partOf, Router } from "./routes.js";

export interface MessageLink {
  readonly path: readonly string[];
  /** It `opens` a key, `uses` one, or is `about` the request with that id. */
  readonly kind: "opens" | "uses" | "about";
  /** Equal keys are the same key only within one scope. */
  readonly scope: number;
}

export interface Linking {
  linksOf(message: RecordedMessage): MessageLink[];
  /** The request that the protocol names as a session's beginning, if there is one. */
  readonly handshake: RecordedMessage | undefined;
}

/** By the slices that the conversation would be checked against. */
export function linkingOf(root: Rulebook, messages: readonly RecordedMessage[]): Linking {
  const first = messages.slice(0, OPENING_LENGTH);
  const telling = first.find(({ part }) => part === "request") ?? first[0];
  const aliases = telling && aliasesOf(rolesOf(root), telling);
  const { rulebooks } = openingOf(root, first, aliases, true) as Opening;
  const router = new Router(rulebooks.flatMap(({ slices }) => slices));
  const roleOf = (name: string): string => aliases?.get(name) ?? name;
  const beginnings = rulebooks.flatMap((each) => each.beginnings).filter(({ label }) => label !== null);
  const handshake = first.find((message) => beginnings.some((each) => isSighted(each, message, aliases)));
  const linksOf: Linking["linksOf"] = (message) => {
    const { from, to, label, payload } = message;
    return router
      .routes(roleOf(from), roleOf(to), partOf(message), label)
      .filter(({ link }) => link === "by" || link === "about")
      .filter(({ path, selects }) => keyAt(payload, path) !== undefined && selects?.(payload) !== false)
      .map(({ link, path, mayOpen, cast }) => ({
        path,
        kind: link === "about" ? "about" : mayOpen ? "opens" : "uses",
        scope: cast.index,
      }));
  };
  return { linksOf, handshake };
}
