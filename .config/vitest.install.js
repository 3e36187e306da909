// The install tests fetch from the registry and build several times over, so they run apart from the rest.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/install/**/*.test.ts"],
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
