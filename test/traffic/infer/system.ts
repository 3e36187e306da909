// Random systems of services, and runs of them. It shares nothing with the code that infers.

/** Uniform in [0, 1), from a seed. */
export function randomOf(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export interface Endpoint {
  readonly service: string;
  readonly route: string;
  /** A database has no spans, and a consumer gives no reply. */
  readonly kind: "http" | "database" | "consumer";
  readonly body: readonly Statement[];
  /** How often it breaks down, and refuses, before it does anything. */
  readonly breaks: number;
  readonly refuses: number;
  readonly milliseconds: number;
}

export type Statement =
  | {
      readonly kind: "call";
      readonly to: Endpoint;
      readonly attempts: number;
      /** What is done if it fails, and whether the handler then gives up. */
      readonly remedy: readonly Statement[];
      readonly isFatal: boolean;
    }
  | { readonly kind: "par"; readonly arms: readonly (readonly Statement[])[] }
  | {
      readonly kind: "either";
      readonly chance: number;
      readonly one: readonly Statement[];
      readonly other: readonly Statement[];
    }
  | {
      readonly kind: "each";
      readonly most: number;
      readonly isAtOnce: boolean;
      readonly body: readonly Statement[];
    };

/** Its two public endpoints. Calls go only to later services. */
export function systemOf(seed: number): Endpoint[] {
  const random = randomOf(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)];
  const made: Endpoint[] = [];
  let routes = 0;
  const leaf = (service: string, kind: Endpoint["kind"], route: string): Endpoint => ({
    ...{ service, kind, route, body: [], milliseconds: pick([0.4, 3, 8, 20]) },
    ...{
      breaks: kind === "consumer" ? 0 : pick([0, 0, 0, 0.01, 0.05]),
      refuses: kind === "http" ? pick([0, 0, 0, 0.1]) : 0,
    },
  });
  const queries = ["SELECT", "UPDATE"].map((route) => ({
    ...leaf("postgresql", "database", route),
    breaks: 0,
  }));

  function endpoint(depth: number): Endpoint {
    const shared = made.filter(({ service }) => service.startsWith(`tier${depth}`));
    if (depth > 0 && shared.length > 0 && random() < 0.1) return pick(shared);
    const own = leaf(`tier${depth}-${depth === 0 ? "web" : pick(["a", "b", "c"])}`, "http", `/op${routes++}`);
    const length = depth === 0 ? pick([3, 4, 5]) : depth === 1 ? pick([0, 0, 1, 2, 3]) : pick([0, 0, 0, 1]);
    made.push({ ...own, body: Array.from({ length }, () => statement(depth)) });
    return made.at(-1);
  }

  function call(depth: number): Statement {
    const dice = random();
    const plain = (to: Endpoint) => ({ kind: "call", to, attempts: 1, remedy: [], isFatal: true }) as const;
    if (depth === 2 || dice < 0.15) return plain(pick(queries));
    if (dice < 0.22) return plain(leaf("mailer", "consumer", `topic${routes++}`));
    const to = endpoint(depth + 1);
    if (dice < 0.37)
      return { ...plain({ ...leaf(to.service, "http", `/flaky${routes++}`), breaks: 0.3 }), attempts: 3 };
    const remedy = [plain(leaf(to.service, "http", `/remedy${routes++}`))];
    if (dice < 0.47)
      return {
        ...plain({ ...leaf("cache", "http", `/key${routes++}`), refuses: 0.4 }),
        remedy,
        isFatal: false,
      };
    return { ...plain(to), remedy: dice < 0.55 ? remedy : [], isFatal: dice < 0.9 };
  }

  function statement(depth: number): Statement {
    const dice = random();
    const calls = (): Statement[] => Array.from({ length: pick([1, 1, 1, 2]) }, () => call(depth));
    if (depth === 2 || dice < 0.52) return call(depth);
    if (dice < 0.72) return { kind: "par", arms: Array.from({ length: pick([2, 2, 3]) }, calls) };
    if (dice < 0.88)
      return {
        kind: "either",
        chance: pick([0.15, 0.5, 0.8]),
        one: calls(),
        other: random() < 0.4 ? calls() : [],
      };
    return { kind: "each", most: pick([3, 5]), isAtOnce: random() < 0.4, body: calls() };
  }

  return [endpoint(0), endpoint(0)];
}

export interface Made {
  readonly kind: "call";
  readonly to: Endpoint;
  /** As its handler gave it. */
  readonly status: number;
  readonly isTimedOut: boolean;
  readonly steps: Done[];
  /** Whether the program could have left it out, or made it again. */
  readonly isOptional: boolean;
  readonly isLooped: boolean;
}

export type Done = Made | { readonly kind: "par"; readonly arms: Done[][] };

type Context = Pick<Made, "isOptional" | "isLooped">;

export function runOf(
  to: Endpoint,
  random: () => number,
  context: Context = { isOptional: false, isLooped: false },
): Made {
  const steps: Done[] = [];
  const dice = random();
  const inner = { isOptional: false, isLooped: false };
  const status =
    dice < to.breaks ? 503 : dice < to.breaks + to.refuses ? 404 : perform(to.body, steps, random, inner);
  const isTimedOut = to.breaks > 0.1 && random() < 0.08;
  return { kind: "call", to, status, isTimedOut, steps, ...context };
}

/** Gives the status that the handler would reply with. */
function perform(body: readonly Statement[], steps: Done[], random: () => number, context: Context): number {
  const fork = (arms: readonly (readonly Statement[])[], inner: Context): number => {
    const done = arms.map((): Done[] => []);
    steps.push({ kind: "par", arms: done });
    return Math.max(200, ...arms.map((arm, at) => perform(arm, done[at], random, inner)));
  };
  const one = (statement: Statement): number => {
    if (statement.kind === "par") return fork(statement.arms, context);
    if (statement.kind === "either") {
      const isOptional = context.isOptional || (statement.other.length === 0 && statement.one.length === 1);
      return perform(random() < statement.chance ? statement.one : statement.other, steps, random, {
        ...context,
        isOptional,
      });
    }
    if (statement.kind === "each") {
      const rounds = Array.from({ length: 1 + Math.floor(random() * statement.most) }, () => statement.body);
      const inner = { isOptional: true, isLooped: true };
      return statement.isAtOnce ? fork(rounds, inner) : perform(rounds.flat(), steps, random, inner);
    }
    let seen = 503;
    for (let attempt = 0; attempt < statement.attempts && seen >= 500; attempt++) {
      const made = runOf(statement.to, random, context);
      steps.push(made);
      seen = made.isTimedOut ? 504 : made.status;
    }
    if (seen === 200) return 200;
    const remedied = perform(statement.remedy, steps, random, context);
    return !statement.isFatal ? remedied : seen >= 500 ? 502 : seen;
  };
  for (const statement of body) {
    const status = one(statement);
    if (status !== 200) return status;
  }
  return 200;
}

export const FAULTS = ["skipped", "doubled", "misplaced", "unawaited"] as const;

/** Spoils one successful call of a successful handler, where the program leaves no such freedom. False if there is none. */
export function spoil(root: Made, fault: (typeof FAULTS)[number], random: () => number): boolean {
  const lists = [root].flatMap(function within(done: Done): Done[][] {
    const own = done.kind === "par" ? done.arms : done.status === 200 && !done.isTimedOut ? [done.steps] : [];
    return [...own, ...own.flat().flatMap(within)];
  });
  const isFirm = (done: Done | undefined): done is Made =>
    done?.kind === "call" && done.status === 200 && !done.isTimedOut && !done.isLooped;
  const isMovable = (list: Done[], at: number): boolean => {
    const [own, next] = [list[at], list[at + 1]];
    return isFirm(own) && isFirm(next) && next.to.route !== own.to.route;
  };
  const sites = lists.flatMap((list) =>
    list.flatMap((done, at) => {
      const fits =
        isFirm(done) &&
        (fault === "doubled" || (fault === "skipped" ? !done.isOptional : isMovable(list, at)));
      return fits ? [{ list, at }] : [];
    }),
  );
  if (sites.length === 0) return false;
  const { list, at } = sites[Math.floor(random() * sites.length)];
  const [made] = list.splice(at, 1);
  if (fault === "doubled") list.splice(at, 0, made, made);
  if (fault === "unawaited") list.splice(at, 1, { kind: "par", arms: [[made], [list[at]]] });
  if (fault === "misplaced") list.splice(at + 1, 0, made);
  return true;
}
