// Who runs: the processes of a program, and the names of their threads.
import type { Protocol, Role } from "../protocol/index.js";
import type { Span } from "../support/index.js";
import type { Code } from "./code/code.js";

export interface Location {
  readonly name: string;
  /** Its index in a configuration's threads. It depends on the order of discovery, so nothing may show it. */
  readonly slot: number;
  /** The process that it descends from; that process's role is its host. */
  readonly site: Site;
  readonly parent: Location | null;
  readonly generation: number;
  /** A cache: read it with `childrenOf`. */
  children: readonly [Location, Location] | null;
}

/**
 * A process of the first configuration, one of its arms, or a role of a session that a call opens.
 * It joins one session at most, so it also names a monitor.
 */
export interface Site {
  /** Its index in a configuration's monitors. Past the program's own sites, it depends on the order of discovery. */
  readonly index: number;
  /** The index of the program's site that it comes from. */
  readonly rank: number;
  /** For an arm, the site that forks. */
  readonly outer: Site | null;
  /** Itself, or for an arm the site that plays the role. */
  readonly root: Site;
  /** A cache: read it with `armsOf`. */
  readonly arms: Site[];
  readonly name: string;
  readonly location: Location;
  /** Just that location, kept as a list so that a step need not make one. */
  readonly alone: readonly Location[];
  readonly side: "request" | "accept";
  readonly sharedName: string;
  /** The session variable. */
  readonly variable: string;
  readonly protocol: Protocol;
  readonly role: Role;
  readonly body: Code;
  readonly span: Span;
  /** The path of its live code, if it has any: a module, or the folder in which `command` runs. */
  readonly module: string | null;
  readonly command?: string;
  /** A generated accept serves only the request that it was made for. */
  readonly serves: Site | null;
  /** For a request, where its session's channels start in a configuration. */
  readonly firstChannel: number;
}
