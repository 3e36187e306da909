export interface FileLine {
  readonly path: string;
  readonly line: number;
}

/** Live code, traces and logs give their places as `file:line` or `file:line:column`. */
export function filePlace(at: string): FileLine | null {
  const [, path, line] = /^(.*?):(\d+)(?::\d+)?$/.exec(at) ?? [];
  return path ? { path, line: Number(line) } : null;
}
