// Init and RInit.

import { set } from "../../support/index.js";
import { isWaiting, monitorOf, type Session } from "../configuration.js";
import { bind } from "../environment.js";
import { settle } from "../intent.js";
import type { Site } from "../site.js";
import type { Step } from "../step.js";
import { compareLocations, compareNames } from "../system.js";
import { newestWithout, nextTime, place } from "./memory.js";
import type { RuleDefinition } from "./rule.js";

export function sessionStep(rule: "Init" | "RInit", request: Site, sites: readonly Site[]): Step {
  const accepts = sites.filter((site) => site !== request).sort((a, b) => compareNames(a.name, b.name));
  return { rule, actor: request.location, partner: null, transition: null, values: null, accepts };
}

export function canServe(accept: Site, request: Site): boolean {
  return (
    accept.side === "accept" &&
    accept.sharedName === request.sharedName &&
    accept.protocol === request.protocol &&
    (accept.serves === null || accept.serves === request)
  );
}

export const init: RuleDefinition = {
  unmet(configuration, { actor, accepts }) {
    const request = actor.site;
    if (actor.parent || request.side !== "request") return "the first location is not a request";
    const sites = [request, ...(accepts ?? [])];
    if (!sites.every((site) => isWaiting(configuration, site))) return "a process is in a session already";
    if (!accepts?.every((accept) => canServe(accept, request)))
      return "a partner is not an accept on the request's shared name and global type";
    const roles = new Set(sites.map((site) => site.role));
    if (roles.size < sites.length) return "two of the processes play one role";
    return roles.size === request.protocol.roles.length ? null : "a role has no accept waiting";
  },
  apply(configuration, { actor, accepts }) {
    const request = actor.site;
    const sites = [request, ...(accepts ?? [])].sort((a, b) => a.role.index - b.role.index);
    const session: Session = {
      kind: "Init",
      time: nextTime(configuration),
      before: configuration.newest,
      request,
      sites,
    };
    let { monitors } = configuration;
    let started = configuration;
    for (const site of sites) {
      const { location, body, role } = site;
      const monitor = {
        site,
        session,
        type: role.start,
        last: null,
        lastReceipt: null,
        knowledge: role.knowledge,
        tagged: false,
      };
      monitors = set(monitors, site.index, monitor);
      started = place(
        started,
        location,
        settle(location, body, bind(null, { kind: "endpoint", site }), null),
      );
    }
    const sessions = [...configuration.sessions, session].sort((a, b) =>
      compareLocations(a.request.location, b.request.location),
    );
    return { ...started, monitors, sessions, newest: session };
  },
};

export const undoInit: RuleDefinition = {
  unmet(configuration, { actor, accepts }) {
    if (isWaiting(configuration, actor.site)) return "that process is in no session";
    const { session } = monitorOf(configuration, actor.site);
    if (session.request.location !== actor) return "the first location is not the session's request";
    if (accepts?.some((site) => !session.sites.includes(site))) return "a process is not in that session";
    return session.sites.some((site) => monitorOf(configuration, site).last)
      ? "the session has actions"
      : null;
  },
  apply(configuration, { actor }) {
    const { session } = monitorOf(configuration, actor.site);
    let { monitors } = configuration;
    let stopped = configuration;
    for (const site of session.sites) {
      monitors = set(monitors, site.index, undefined);
      stopped = place(stopped, site.location, undefined);
    }
    const sessions = configuration.sessions.filter((other) => other !== session);
    return { ...stopped, monitors, sessions, newest: newestWithout(configuration, session) };
  },
};
