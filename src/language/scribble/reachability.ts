import { error, warning } from "../../support/index.js";
import type { Definition } from "./definitions.js";
import type { Flow } from "./flow.js";
import { type Block, blocksOf, type Statement } from "./tree.js";

/** For each enclosing loop, and under `PROTOCOL` for the whole body, a statement that follows this place in it. */
type Followers = ReadonlyMap<string, Statement | undefined>;

const PROTOCOL = "";

/** Reports recursion that is not in tail position, and statements that no run reaches. */
export function checkReachability(definition: Definition, flow: Flow): void {
  const { diagnostics } = definition;
  /** Those that an error already accounts for. */
  const blamed = new Set<Statement>();

  function checkBlock(block: Block, followers: Followers): void {
    for (const [index, statement] of block.statements.entries()) {
      if (statement.kind === "transfer") continue;
      const next = block.statements[index + 1];
      const here = new Map([...followers].map(([loop, follower]) => [loop, next ?? follower]));
      if (statement.kind === "continue") checkTail(statement, here.get(statement.loop.name));
      if (statement.kind === "do" && flow.isRecursive(statement, definition))
        checkTail(statement, here.get(PROTOCOL));
      // An arm is always followed by its join.
      if (statement.kind === "par") here.set(PROTOCOL, next ?? statement);
      if (statement.kind === "rec") here.set(statement.name, undefined);
      for (const inner of blocksOf(statement)) checkBlock(inner, here);
    }
    checkDeadStatements(block);
  }

  function checkTail(recursion: Statement, follower: Statement | undefined): void {
    if (!follower) return;
    blamed.add(follower);
    const hint = "move what follows into the branches that leave the loop";
    diagnostics.push({
      ...error(
        "non-tail-recursion",
        `this recursive "${recursion.kind}" is not in tail position`,
        recursion.span,
        hint,
      ),
      related: [{ message: "this would have to run after it", span: follower.span }],
    });
  }

  function checkDeadStatements({ statements, end }: Block): void {
    const last = statements.findIndex((statement) => !flow.finishes(statement, definition));
    const [endless, firstDead] = [statements[last], statements[last + 1]];
    if (!endless || !firstDead || blamed.has(firstDead)) return;
    const loopOf = new Map(flow.endlessRoles(endless, definition).map((role) => [role, endless]));
    for (const statement of statements.slice(last + 1)) {
      for (const role of flow.rolesIn({ statements: [statement], end }, definition)) {
        const loop = loopOf.get(role);
        if (!loop) continue;
        diagnostics.push({
          ...error(
            "unreachable",
            `${role} never gets here: it is in an endless loop before this`,
            statement.span,
          ),
          related: [{ message: "this never ends", span: loop.span }],
        });
        return;
      }
      for (const role of flow.endlessRoles(statement, definition)) loopOf.set(role, statement);
    }
    diagnostics.push({
      ...warning("unreachable", "this statement never runs: it follows an endless loop", firstDead.span),
      related: [{ message: "this never ends", span: endless.span }],
    });
  }

  checkBlock(definition.tree.body, new Map([[PROTOCOL, undefined]]));
}

/** Scribble refuses any idle role. One does no harm here, unless the protocol has no other. */
export function checkIdleRoles(definition: Definition, flow: Flow): void {
  const { tree, scope, diagnostics } = definition;
  if (tree.kind === "local") return;
  const acting = flow.rolesIn(tree.body, definition);
  if (acting.size === 0 && scope.tree.dialect === "scribble")
    diagnostics.push(error("idle-role", `no role of "${tree.name}" sends or receives anything`, tree.span));
  else if (!tree.aux)
    for (const { name, span } of tree.roles)
      if (!acting.has(name))
        diagnostics.push(warning("idle-role", `${name} takes no part in "${tree.name}"`, span));
}
