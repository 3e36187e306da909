// A local type names no loop variables, though its guards may read them. These lines say where they come from.
import { printExpression, printValueType } from "../../language/index.js";
import type { Role } from "../protocol.js";
import type { AssignPoint, Point } from "./points.js";

/** `the loop variable left: nat is 20, then left - given after grant` */
export function describeCarried({ knowledge }: Role): string[] {
  const points = knowledge?.view.flow.points ?? [];
  const sources = new Map(points.flatMap((point) => point.next.map((next): [Point, Point] => [next, point])));
  const lines = new Map<string, Set<string>>();
  for (const point of points.filter((each): each is AssignPoint => each.kind === "assign"))
    for (const { variable, value } of point.updates) {
      const { name, type, guard } = variable;
      const [source, shown] = [sources.get(point), printExpression(value.expression)];
      const label = source?.kind === "message" ? source.term.label : null;
      const head = `${name}${type ? `: ${printValueType(type)}` : ""}${guard ? ` where ${printExpression(guard)}` : ""}`;
      const values = lines.get(head) ?? new Set();
      if (shown !== name) values.add(label ? `${shown} after ${label}` : shown);
      lines.set(head, values);
    }
  return [...lines].map(([head, values]) => `the loop variable ${head} is ${[...values].join(", then ")}`);
}
