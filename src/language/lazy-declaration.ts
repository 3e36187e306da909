import type { GlobalDeclaration } from "./terms.js";

type Lazy = "body" | "parts" | "unreachable" | "subProtocols" | "diagnostics";

/** A declaration whose calls are expanded when it is first looked into. */
export function lazyDeclaration(
  heading: Omit<GlobalDeclaration, Lazy>,
  expand: () => Pick<GlobalDeclaration, Lazy>,
): GlobalDeclaration {
  let contents: Pick<GlobalDeclaration, Lazy> | undefined;
  const expanded = (): Pick<GlobalDeclaration, Lazy> => {
    contents ??= expand();
    return contents;
  };
  return {
    ...heading,
    get body() {
      return expanded().body;
    },
    get parts() {
      return expanded().parts;
    },
    get unreachable() {
      return expanded().unreachable;
    },
    get subProtocols() {
      return expanded().subProtocols;
    },
    get diagnostics() {
      return expanded().diagnostics;
    },
  };
}
