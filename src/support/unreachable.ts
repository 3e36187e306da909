/** Ends a switch, so that a case that is missing fails to compile. */
export function unreachable(value: never): never {
  throw new Error(`unhandled case: ${String((value as { kind?: unknown } | null)?.kind ?? value)}`);
}
