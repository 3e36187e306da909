import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    // A guard against hangs, not a speed check: some tests start real processes and terminals.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
