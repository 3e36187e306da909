import { configDefaults, defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    globalSetup: ".config/before-tests.js",
    exclude: [...configDefaults.exclude, "test/install/**"],
    // A guard against hangs, not a speed check: some tests start real processes and terminals.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
