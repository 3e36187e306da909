// A role that spins cannot be asked where it is, so its compiled code leaves a mark at each line where it may stay or leave.
import type { Site } from "./messages.js";

/** The global function that takes a site's number. It is called only if present, so code sent elsewhere as text still runs. */
export const MARK = "__rmpTuiSite";
/** The number that says "at no site". */
export const NO_SITE = 0;

/** As much of Babel's syntax tree as is needed here. */
interface Node {
  readonly type: string;
  readonly loc?: { readonly start: { readonly line: number } } | null;
  readonly async?: boolean;
  argument?: Node | null;
  body?: Node | Node[];
}

interface Path {
  readonly node: Node;
  getFunctionParent(): Path | null;
}

type Visitor = Record<string, (path: Path) => void>;

/** The Babel plugin that writes the marks. `numberOf` registers a site. */
export function markingPlugin(numberOf: (kind: Site["kind"], line: number) => number): { visitor: Visitor } {
  // Babel may visit a node again after another plugin has moved it.
  const marked = new WeakSet<Node>();
  const once = (change: (path: Path, line: number) => void) => (path: Path) => {
    if (!path.node.loc || marked.has(path.node)) return;
    marked.add(path.node);
    change(path, path.node.loc.start.line);
  };
  return {
    visitor: {
      Loop: once(({ node }, line) => {
        const body = [statement(mark(numberOf("loop", line))), node.body as Node];
        node.body = build("BlockStatement", { body, directives: [] });
      }),
      AwaitExpression: once(({ node }, line) => markOperand(node, numberOf("await", line))),
      ReturnStatement: once((path, line) => {
        if (path.getFunctionParent()?.node.async) markOperand(path.node, numberOf("return", line));
      }),
      // A function that runs off its end must not be placed at the `return` of a helper that it called.
      Function: once(({ node }) => {
        const statements = (node.body as Node).body;
        if (node.async && Array.isArray(statements)) statements.push(statement(mark(NO_SITE)));
      }),
    },
  };
}

function markOperand(node: Node, site: number): void {
  const { argument } = node;
  node.argument = argument
    ? build("SequenceExpression", { expressions: [mark(site), argument] })
    : mark(site);
}

/** `globalThis.MARK?.(site)`, whose value is undefined. */
function mark(site: number): Node {
  const [object, property] = ["globalThis", MARK].map((name) => build("Identifier", { name }));
  return build("OptionalCallExpression", {
    callee: build("MemberExpression", { object, property, computed: false }),
    arguments: [build("NumericLiteral", { value: site })],
    optional: true,
  });
}

function statement(expression: Node): Node {
  return build("ExpressionStatement", { expression });
}

function build(type: string, fields: object): Node {
  return { type, ...fields };
}
