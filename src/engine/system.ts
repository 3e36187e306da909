import { dirname, isAbsolute, join } from "node:path";
import type { ProcessDeclaration } from "../language/index.js";
import {
  type Call,
  hasPayload,
  isHigherOrder,
  type Program,
  type Protocol,
  type Role,
  takesEndpoint,
} from "../protocol/index.js";
import type { Answer } from "./answer.js";
import type { Code } from "./code/code.js";
import { Compiler } from "./code/compile.js";
import { generatedCode } from "./code/generated.js";
import type { Location, Site } from "./site.js";
import { callName, childName, SPELT_GENERATIONS } from "./thread-names.js";

/** The answers of recorded roles, by the role's name. */
export type Recordings = ReadonlyMap<string, readonly Answer[]>;

type Plan = Omit<Site, "index" | "rank" | "outer" | "root" | "arms" | "location" | "alone" | "firstChannel">;

/** What every configuration of a program has in common. */
export class System {
  readonly sites: Site[] = [];
  readonly requests: Site[] = [];
  readonly compiler: Compiler;
  /** False when every monitor can only ever be moved by its own process's thread. */
  readonly sharesEndpoints: boolean;
  /** Whether a role has parallel arms, or takes part in a call. */
  readonly hasForks: boolean;
  private readonly byName = new Map<string, Site>();
  /** The threads with shortened names that have been spawned so far. */
  private readonly deep = new Map<string, Location>();
  private readonly nested = new Map<string, readonly Site[]>();
  /** The processes that each call of a nested protocol starts afresh. */
  readonly services: { readonly process: ProcessDeclaration; readonly body: Code }[] = [];
  private readonly calledBodies = new Map<Role, Code>();
  private monitors = 0;
  private slots = 0;
  private channels = 0;

  constructor(
    readonly program: Program,
    readonly recordings: Recordings | null = null,
  ) {
    this.compiler = new Compiler(program.module);
    // A trace plays every role itself.
    for (const process of recordings ? [] : program.module.processes) {
      const { body, endpoint } = process;
      if (body.kind === "module" || !program.services?.includes(process)) this.add(this.planProcess(process));
      else this.services.push({ process, body: this.compiler.process(body, endpoint) });
    }
    const protocols = recordings ? [program.main] : [...program.protocols.values()];
    const generates = protocols.filter((protocol) => this.generateRoles(protocol));
    // Only a process sends an endpoint as Scribble's `Protocol@Role`.
    const isWritten = program.module.processes.length > 0;
    const mayShare = (protocol: Protocol): boolean =>
      hasPayload(
        protocol,
        (type) => (isWritten && takesEndpoint(type)) || (isHigherOrder(type) && generates.includes(protocol)),
      );
    this.sharesEndpoints = this.compiler.sharesEndpoints || (!recordings && protocols.some(mayShare));
    this.hasForks = protocols.some((protocol) => protocol.hasForks === true);
  }

  /** The two threads that a Spawn at the location starts. */
  childrenOf(parent: Location): readonly [Location, Location] {
    const { site, generation } = parent;
    const child = (side: 1 | 2): Location => ({
      name: childName(site.name, parent.name, generation + 1, side),
      slot: this.slots++,
      site,
      parent,
      generation: generation + 1,
      children: null,
    });
    if (parent.children) return parent.children;
    parent.children = [child(1), child(2)];
    if (generation >= SPELT_GENERATIONS) for (const one of parent.children) this.deep.set(one.name, one);
    return parent.children;
  }

  /** The location of that name, whether or not a thread runs there now. A path may always be spelt out. */
  locate(name: string): Location | undefined {
    const named = (text: string): Location | undefined =>
      this.byName.get(text)?.location ?? this.deep.get(text);
    let end = name.length;
    const whole = named(name);
    if (whole) return whole;
    while (name[end - 2] === "." && (name[end - 1] === "1" || name[end - 1] === "2")) end -= 2;
    // A role's own name may end like a path.
    let location = named(name.slice(0, end).normalize());
    for (let tried = 0; !location && end < name.length && tried < SPELT_GENERATIONS; tried++) {
      end += 2;
      location = named(name.slice(0, end));
    }
    for (; location && end < name.length; end += 2)
      location = this.childrenOf(location)[Number(name[end + 1]) - 1];
    return location;
  }

  /** The sites of a role's first arms. The same ones serve each of its forks. */
  armsOf(site: Site, count: number): readonly Site[] {
    const { arms } = site;
    while (arms.length < count) {
      const plan = {
        ...site,
        name: `${site.name}/${arms.length + 1}`,
        side: "accept",
        module: null,
      } as const;
      arms.push(this.build(plan, site.location, site));
    }
    return arms.length === count ? arms : arms.slice(0, count);
  }

  /** The sites of the session that the location's n-th action opens, by the index of their role. */
  nestedSites(caller: Location, ordinal: number, { callee }: Call): readonly Site[] {
    const tag = callName(caller.name, ordinal);
    const key = `${tag} ${callee.name}`;
    const sites =
      this.nested.get(key) ??
      callee.roles.map((role) => {
        const service = this.services.find(
          ({ process }) => process.protocol.name === callee.name && process.role.name === role.name,
        );
        const variable = service?.process.endpoint?.name ?? "x";
        const body = service?.body ?? this.calledBodies.get(role) ?? generatedCode(role.start, callee.span);
        this.calledBodies.set(role, body);
        const name = `${role.name}@${tag}`;
        const side = role.index === 0 ? "request" : "accept";
        const own = { name, side, protocol: callee, role, body, span: callee.span, module: null } as const;
        return this.build({ ...own, sharedName: callee.name, variable, serves: null }, caller, null);
      });
    this.nested.set(key, sites);
    return sites;
  }

  private add(plan: Plan): Site {
    const site = this.build(plan, null, null);
    this.sites.push(site);
    if (site.side === "request") this.requests.push(site);
    return site;
  }

  private build(plan: Plan, origin: Location | null, outer: Site | null): Site {
    const { name } = plan;
    const index = this.monitors++;
    const generation = origin ? origin.generation + 1 : 0;
    const location = {
      name,
      slot: this.slots++,
      site: plan as Site,
      parent: null,
      generation,
      children: null,
    };
    // Added to the plan rather than spread from it, so that all sites have one shape.
    const site = Object.assign(plan, {
      index,
      rank: origin?.site.rank ?? index,
      outer,
      root: outer?.root ?? (plan as Site),
      arms: [],
      firstChannel: this.channels,
      location,
      alone: [location],
    });
    this.byName.set(name, site);
    if (site.side === "request") this.channels += site.protocol.pairs.length;
    return site;
  }

  private planProcess(process: ProcessDeclaration): Plan {
    const { name, side, span, body, endpoint } = process;
    const protocol = this.program.protocols.get(process.protocol.name) as Protocol;
    const live = body.kind === "module";
    const origin = { kind: "generated", show: () => "…" } as const;
    return {
      name,
      side,
      sharedName: process.sharedName.name,
      variable: endpoint?.name ?? "s",
      protocol,
      role: protocol.roles.find((role) => role.name === process.role.name) as Role,
      body: live
        ? { kind: "asking", origin, span: body.span, scope: null }
        : this.compiler.process(body, endpoint),
      span,
      module: live ? (isAbsolute(body.path) ? body.path : join(dirname(span.source.path), body.path)) : null,
      command: live ? body.command : undefined,
      serves: null,
    };
  }

  /** Gives each request a partner for every role that no process plays. Says whether there was any. */
  private generateRoles(protocol: Protocol): boolean {
    const players = this.sites.filter((site) => site.protocol === protocol);
    const played = new Set(players.map((site) => site.role));
    const missing = protocol.roles.filter((role) => !played.has(role));
    const requests = players.filter((site) => site.side === "request");
    const [first] = missing;
    if (!first) return false;
    if (requests.length === 0) {
      requests.push(this.add(this.planRole(protocol, first, players[0]?.sharedName ?? "a", null)));
      missing.shift();
    }
    for (const request of requests)
      for (const role of missing) this.add(this.planRole(protocol, role, request.sharedName, request));
    return true;
  }

  private planRole(protocol: Protocol, role: Role, sharedName: string, serves: Site | null): Plan {
    const { span } = protocol;
    let { name } = role;
    for (let copy = 2; this.byName.has(name); copy++) name = `${role.name}_${copy}`;
    const body: Code = this.recordings
      ? {
          kind: "recording",
          origin: { kind: "generated", show: () => "…" },
          span,
          scope: null,
          answers: this.recordings.get(role.name) ?? [],
        }
      : generatedCode(role.start, span);
    const side = serves ? "accept" : "request";
    return { name, side, sharedName, variable: "x", protocol, role, body, span, module: null, serves };
  }
}

/** A fixed order of locations that does not depend on the order of steps. */
export function compareLocations(a: Location, b: Location): number {
  return a.site.rank - b.site.rank || a.generation - b.generation || compareNames(a.name, b.name);
}

export function compareNames(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
