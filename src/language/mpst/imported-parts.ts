import { type Recursion, recurse } from "../../support/index.js";
import type { GlobalDeclaration, GlobalType } from "../terms.js";
import { Scope } from "./scope.js";

/**
 * An imported global type as parts of one that continues as it. Its own parts are renamed after it, since
 * another import, or the importing file, may use the same names.
 */
export function partsOfImported({ name, body, parts }: GlobalDeclaration): [string, GlobalType][] {
  if (parts.size === 0) return [[name, body]];
  const qualified = (part: string): string => `${name}·${part}`;
  const loops = new Scope<true>();

  function* rename(type: GlobalType): Recursion<GlobalType> {
    switch (type.kind) {
      case "end":
        return type;
      case "variable":
        return loops.get(type.name) ? type : { ...type, name: qualified(type.name) };
      case "exchange":
      case "calls":
        return { ...type, next: yield rename(type.next) };
      case "par": {
        const arms: GlobalType[] = [];
        for (const arm of type.arms) arms.push(yield rename(arm));
        return { ...type, arms, next: yield rename(type.next) };
      }
      case "rec": {
        loops.enter(type.name, true);
        const renamed = yield rename(type.body);
        loops.leave(type.name);
        return { ...type, body: renamed };
      }
      case "choice": {
        const branches: GlobalType[] = [];
        for (const branch of type.branches) branches.push(yield rename(branch));
        return { ...type, branches };
      }
    }
  }

  const renamed = [...parts].map(([part, type]): [string, GlobalType] => [
    qualified(part),
    recurse(rename(type)),
  ]);
  return [[name, recurse(rename(body))], ...renamed];
}
