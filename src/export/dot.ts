import { type LocalState, mayRest, type Protocol, printTransition, type Role } from "../protocol/index.js";
import { UsageError } from "../support/index.js";
import { roleColour } from "./palette.js";
import { printable } from "./text.js";

const LONGEST_LABEL = 200;

/** The roles' automata as one Graphviz graph, with a cluster for each role. */
export function exportAutomata(
  protocols: Iterable<Protocol>,
  options: { readonly role?: string } = {},
): string {
  const all = [...protocols].flatMap((protocol) => protocol.roles.map((role) => ({ protocol, role })));
  const wanted = options.role?.normalize();
  const chosen = all.filter(({ role }) => wanted === undefined || role.name === wanted);
  if (wanted !== undefined && chosen.length === 0) {
    const names = [...new Set(all.map(({ role }) => role.name))].join(", ");
    throw new UsageError(
      `there is no role "${printable(wanted, 80)}"; the roles are ${printable(names, 400)}`,
    );
  }
  return [
    "digraph automata {",
    '  graph [fontname="Helvetica", style=rounded];',
    '  node [fontname="Helvetica", fontsize=11, shape=circle, width=0.35, margin=0.02];',
    '  edge [fontname="Helvetica", fontsize=11, arrowsize=0.7];',
    ...chosen.flatMap(({ protocol, role }, index) => clusterOf(protocol, role, `r${index}`)),
    "}\n",
  ].join("\n");
}

/** Graphviz reads both backslash escapes and entities in a label. */
function quoted(text: string): string {
  return `"${printable(text, LONGEST_LABEL).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
}

function clusterOf(protocol: Protocol, role: Role, id: string): string[] {
  const colour = `"${roleColour(role.index)}"`;
  const lines = [
    `label=${quoted(`${protocol.name} @ ${role.name}`)}; color=${colour}; fontcolor=${colour};`,
    `node [color=${colour}];`,
    `${id}_start [shape=point, width=0.08];`,
    `${id}_start -> ${id}_0;`,
  ];
  // The map grows as it is read, which numbers the states breadth first.
  const numbers = new Map<LocalState, number>([[role.start, 0]]);
  for (const [state, number] of numbers) {
    lines.push(`${id}_${number} [label="${number}"${mayRest(state) ? ", shape=doublecircle" : ""}];`);
    for (const transition of state.transitions) {
      if (!numbers.has(transition.next)) numbers.set(transition.next, numbers.size);
      const label = quoted(` ${printTransition(transition)} `);
      const style = state.kind === "receive" ? ", style=dashed" : "";
      lines.push(`${id}_${number} -> ${id}_${numbers.get(transition.next)} [label=${label}${style}];`);
    }
  }
  return [`  subgraph cluster_${id} {`, ...lines.map((line) => `    ${line}`), "  }"];
}
