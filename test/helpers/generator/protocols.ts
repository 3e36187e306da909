import { printLocalState } from "../../../src/protocol/print.js";
import { loadText } from "../load.js";
import type { Tape } from "./tape.js";

const DATA_TYPES = ["int", "nat", "bool", "string", "float", "name", "any", "token", "amount"];
export const TYPE_DECLARATIONS = "type token\ntype amount = nat\n";

interface Position {
  readonly roles: readonly string[];
  readonly size: number;
  /** What follows the last exchange: `end`, or the variable of the loop around it. */
  readonly last: string;
}

/** A global type that projects. With `threads`, a role may be sent a thunk while it has more to do. */
export function globalType(tape: Tape, roles: readonly string[], size: number, threads: boolean): string {
  function type(position: Position): string {
    const { roles, size, last } = position;
    if (size <= 0 || roles.length < 2) return last;
    const from = tape.pick(roles);
    const to = tape.pick(roles.filter((role) => role !== from));
    const others = roles.filter((role) => role !== from && role !== to);
    const head = `${from} -> ${to} :`;
    const rest = (changes: Partial<Position> = {}) => type({ ...position, size: size - 1, ...changes });
    const payload = () => tape.pick(["", `(${tape.pick(DATA_TYPES)})`, `(nat, ${tape.pick(DATA_TYPES)})`]);
    const told = (label: string) => others.map((role) => `${tape.pick([from, to])} -> ${role} : ${label}. `);
    const tell = (...labels: string[]) => {
      const tellers = told("%").join("");
      return labels.map((label) => tellers.replaceAll("%", label));
    };
    switch (tape.pick(["value", "value", "label", "private", "public", "loop", "thunk", "thunk", "script"])) {
      case "label":
        return `${head} note${payload()}. ${rest()}`;
      case "private": {
        const common = rest({ size: size - 2 });
        return `${head} { yes${payload()}: ${to} -> ${from} : <int>. ${common}, no: ${common} }`;
      }
      case "public": {
        const [left, right] = tell("left", "right");
        return `${head} { left${payload()}: ${left}${rest({ size: size - 2 })}, right: ${right}${rest({ size: size - 3 })} }`;
      }
      case "loop": {
        const [more, stop] = tell("more", "stop");
        const name = `T${size}`;
        const body = rest({ size: Math.min(size - 2, 2), last: name });
        return `rec ${name}. ${head} { more${payload()}: ${more}${body}, stop: ${stop}${rest({ size: size - 3 })} }`;
      }
      case "thunk":
        if (threads && tape.oneIn(2)) return `${head} <thunk>. ${rest()}`;
        if (last === "end") return `${head} <thunk>. ${rest({ roles: [from, ...others] })}`;
        break;
      case "script":
        if (last === "end") {
          const next = rest();
          return `${head} <proc(${projection(next, to)})>. ${next}`;
        }
    }
    return `${head} <${tape.pick(DATA_TYPES)}>. ${rest()}`;
  }
  return type({ roles, size, last: "end" });
}

/** A global type in which a role hands its endpoint to one that has finished, and that one may hand it on. */
export function passingType(tape: Tape, roles: readonly string[], size: number): string {
  const owner = tape.pick(roles);
  const rest = globalType(tape, roles, size - 1, false);
  const endpoint = `chan(${projection(rest, owner)})`;
  const carrying = () => tape.pick([`<${endpoint}>`, `take(${endpoint})`, `take(nat, ${endpoint})`]);
  const before = tape.oneIn(2) ? `${tape.pick(roles)} -> P : <int>. ` : "";
  const relay = tape.oneIn(3) ? `P -> Q : ${carrying()}. ` : "";
  return `${before}${owner} -> P : ${carrying()}. ${relay}${rest}`;
}

function projection(global: string, name: string): string {
  if (global === "end") return "end";
  const role = loadText(`${TYPE_DECLARATIONS}global G = ${global}`).main.roles.find((it) => it.name === name);
  return role ? printLocalState(role.start) : "end";
}

/** A global type with parallel arms, or with a role that waits on two senders, perhaps in a loop. */
export function concurrentType(tape: Tape, roles: readonly string[], size: number): string {
  let labels = 0;
  const pair = () => {
    const from = tape.pick(roles);
    return [from, tape.pick(roles.filter((role) => role !== from))];
  };
  const message = () => `m${labels++}${tape.pick(["", `(${tape.pick(DATA_TYPES)})`])}`;
  const exchange = () => `${pair().join(" -> ")} : ${message()}`;
  function arm(depth: number): string {
    const [from, to] = pair();
    switch (tape.pick(["one", "two", "choice", "loop", "par"])) {
      case "two":
        return `${exchange()}. ${exchange()}`;
      case "choice":
        return `${from} -> ${to} : { ${message()}: ${to} -> ${from} : ${message()}, ${message()}: end }`;
      case "loop":
        return `rec R. ${from} -> ${to} : { more${labels}: R, stop${labels++}: end }`;
      case "par":
        if (depth === 0) return par(1);
    }
    return exchange();
  }
  const par = (depth: number) =>
    `par { ${Array.from({ length: tape.oneIn(4) && size > 3 ? 3 : 2 }, () => arm(depth)).join(", ")} }`;
  function balanced(last: string): string {
    const [boss, one, other, listener] = [...roles, roles[0]];
    const [first, second] = tape.oneIn(2) ? ["done", "done"] : ["early", "late"];
    const branch = (busy: string, idle: string, label: string) =>
      `${boss} -> ${busy} : work${busy}. ${busy} -> ${listener} : ${label}(int). ${boss} -> ${idle} : idle. ${listener} -> ${boss} : thanks. ${last}`;
    return `choice at ${boss} { ${branch(one, other, first)}, ${branch(other, one, second)} }`;
  }
  const body = (last: string) =>
    roles.length === 4 && tape.oneIn(2)
      ? balanced(last)
      : `${par(0)}. ${tape.oneIn(2) ? `${exchange()}. ` : ""}${last}`;
  if (!tape.oneIn(3)) return `${tape.oneIn(2) ? `${exchange()}. ` : ""}${body("end")}`;
  const [chooser, ...others] = roles;
  return `rec T. ${chooser} -> {${others.join(", ")}} : { more: ${body("T")}, stop: end }`;
}
