import { type Expression, type MessageType, printExpression } from "../../language/index.js";

/** The names and the guard to show for a message that stands for several written ones: any of their guards may hold. */
export function namesAndGuard(terms: readonly MessageType[]): Pick<MessageType, "names" | "guard"> | null {
  const [first] = terms;
  if (!first?.names && !first?.guard) return null;
  const spelling = ({ names = [] }: MessageType): string => names.map((each) => each?.name).join();
  if (terms.some((term) => spelling(term) !== spelling(first))) return null;
  const guards = terms.flatMap(({ guard }) => guard ?? []);
  if (guards.length < terms.length) return { names: first.names };
  const distinct = new Map(guards.map((guard) => [printExpression(guard), guard]));
  const either = (left: Expression, right: Expression): Expression => ({
    kind: "binary",
    operator: "||",
    left,
    right,
    span: left.span,
  });
  return { names: first.names, guard: [...distinct.values()].reduce(either) };
}
