/** Loads Ink, which only the screen needs. */
export async function loadScreen(): Promise<typeof import("../tui/index.js")> {
  // Ink and chalk read these once, as they load. With CI set Ink would draw nothing until exit, terminal or not.
  const { CI, CONTINUOUS_INTEGRATION, NO_COLOR, FORCE_COLOR } = process.env;
  const own = { CI: undefined, CONTINUOUS_INTEGRATION: undefined, FORCE_COLOR: NO_COLOR ? "0" : FORCE_COLOR };
  setEnvironment(own);
  try {
    return await import("../tui/index.js");
  } finally {
    setEnvironment({ CI, CONTINUOUS_INTEGRATION, FORCE_COLOR });
  }
}

function setEnvironment(variables: Record<string, string | undefined>): void {
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
}
