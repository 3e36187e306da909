import { outcomeOf } from "../../history/index.js";
import type { Law } from "./law.js";

export const progress: Law = {
  name: "Progress",
  whenSimple(_, { configuration }) {
    const { problems } = outcomeOf(configuration);
    return (
      problems.find(({ cause }) => cause !== "expression" && cause !== "assert" && cause !== "guard")
        ?.message ?? null
    );
  },
};
