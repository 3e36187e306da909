import { type Recursion, recurse, unreachable } from "../../support/index.js";
import { type Jump, jump, Parts } from "../parts.js";
import type { GlobalDeclaration, GlobalType, SubProtocol } from "../terms.js";
import { Scope } from "./scope.js";

/** A global type, or a part of an imported one, with its roles given and what comes after it. */
interface Instance {
  readonly global: GlobalDeclaration;
  readonly part: string | null;
  /** Who plays each of its parameters. */
  readonly players: ReadonlyMap<string, string>;
  readonly next: Jump;
  /** The parallel arm that it runs in, whose `end` is not the protocol's; 0 for none. */
  readonly arm: number;
}

/** Gives the global type that a name in the body of `owner` stands for, unless the name is one of its parts. */
export type Resolution = (name: string, owner: GlobalDeclaration) => GlobalDeclaration | undefined;

/** Turns each `do` into a jump to a part: the callee with its roles renamed, and its ends leading to what follows. */
export function expandCalls(
  root: GlobalDeclaration,
  resolve: Resolution,
): Pick<GlobalDeclaration, "body" | "parts" | "subProtocols"> {
  const parts = new Parts<Instance>(root);
  const subProtocols = new Map<string, SubProtocol>();
  let arms = 0;

  function partFor(instance: Instance): string {
    const { global, part, players, next, arm } = instance;
    const key = JSON.stringify([
      global.span.source.path,
      global.name,
      part,
      [...players.values()],
      next,
      arm,
    ]);
    return parts.partFor(instance, key, part ?? global.name);
  }

  function* copy(type: GlobalType, instance: Instance, loops: Scope<string>): Recursion<GlobalType> {
    const player = (role: string): string => instance.players.get(role) ?? role;
    parts.spend();
    switch (type.kind) {
      case "end":
        return jump(instance.next, type.span);
      case "exchange":
        return {
          ...type,
          from: player(type.from),
          to: player(type.to),
          next: yield copy(type.next, instance, loops),
        };
      case "calls": {
        const next = yield copy(type.next, instance, loops);
        return { ...type, caller: player(type.caller), roles: type.roles.map(player), next };
      }
      case "choice": {
        const branches: GlobalType[] = [];
        for (const branch of type.branches) branches.push(yield copy(branch, instance, loops));
        return { ...type, chooser: player(type.chooser), branches };
      }
      case "par": {
        const copies: GlobalType[] = [];
        for (const arm of type.arms)
          copies.push(yield copy(arm, { ...instance, next: null, arm: ++arms }, loops));
        return { ...type, arms: copies, next: yield copy(type.next, instance, loops) };
      }
      case "rec": {
        // What follows a call is a part, and sees no enclosing `rec`, so each loop becomes a part too.
        const isPart = instance.part === type.name;
        const name = isPart ? partFor(instance) : parts.freshName(type.name);
        loops.enter(type.name, name);
        const body = yield copy(type.body, instance, loops);
        loops.leave(type.name);
        const variables = type.variables?.map((variable) => ({
          ...variable,
          roles: variable.roles?.map(player),
        }));
        const loop = { ...type, name, variables, body };
        if (isPart) return loop;
        parts.types.set(name, loop);
        return jump(name, type.span);
      }
      case "variable": {
        const { name, call, operands, span } = type;
        const loop = call ? undefined : loops.get(name);
        if (loop !== undefined) return jump(loop, span, operands);
        const global = resolve(name, instance.global);
        if (!global) return jump(partFor({ ...instance, part: name }), span, operands);
        const next = call ? parts.share(yield copy(call.next, instance, loops)) : instance.next;
        const roles = call?.roles.map((role) => player(role.name)) ?? [];
        const players = new Map(roles.map((role, at) => [global.roles?.[at] ?? role, role]));
        const part = partFor({ global, part: null, players, next, arm: instance.arm });
        if (call) subProtocols.set(part, { name, roles, next });
        return jump(part, span);
      }
      default:
        return unreachable(type);
    }
  }

  const players = new Map(root.roles?.map((role) => [role, role]));
  const start = partFor({ global: root, part: null, players, next: null, arm: 0 });
  for (const [name, instance] of parts.instances) {
    const { global, part } = instance;
    const type = part === null ? global.body : (global.parts.get(part) as GlobalType);
    parts.types.set(name, recurse(copy(type, instance, new Scope())));
  }
  return { body: jump(start, root.body.span), parts: parts.types, subProtocols };
}
