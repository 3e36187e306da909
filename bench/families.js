// Families of protocols that grow with a number, each with its twin in Promela for SPIN.

/** The capacity of each of SPIN's channels, and the bound that `explore` starts from. */
const BOUND = 2;

const numbered = (stem, count) => Array.from({ length: count }, (_, at) => `${stem}${at + 1}`);

const say = (from, to, label) => `${label}() from ${from} to ${to};`;
const tell = (from, all, label) => all.map((to) => say(from, to, label)).join(" ");
const choice = (at, ...branches) => `choice at ${at} ${branches.map((one) => `{ ${one} }`).join(" or ")}`;
const oneOf = (from, to, labels) => choice(from, ...labels.map((label) => say(from, to, label)));

function scribble(roles, statements) {
  const header = roles.map((role) => `role ${role}`).join(", ");
  return `global protocol G(${header}) {\n  rec Round {\n    ${statements.join("\n    ")}\n  }\n}\n`;
}

const out = (from, to, label) => `${from}_${to}!m_${label}`;
const inn = (from, to, label) => `${from}_${to}?m_${label}`;
const either = (...options) => `if ${options.map((steps) => `:: ${[steps].flat().join("; ")}`).join(" ")} fi`;
const AGAIN = "goto Round";

/** `bodies` has the statements of each role. A channel has one reader and one writer, and SPIN is told so. */
function promela(bodies) {
  const usesOf = (body) => [...body.join(" ").matchAll(/(\w+)([!?])(m_\w+)/g)];
  const distinct = (words) => [...new Set(words)];
  const uses = Object.values(bodies).flatMap(usesOf);
  const processes = Object.entries(bodies).map(([role, body]) => {
    const owned = distinct(usesOf(body).map(([, channel, op]) => `${op === "!" ? "xs" : "xr"} ${channel};`));
    const variables = body.some((line) => line.includes("votes")) ? "int votes; " : "";
    return `active proctype p${role}() { ${variables}${owned.join(" ")}\nRound: ${body.join(";\n  ")}\n}`;
  });
  return [
    `mtype = { ${distinct(uses.map((use) => use[3])).join(", ")} };`,
    ...distinct(uses.map((use) => `chan ${use[1]} = [${BOUND}] of { mtype };`)),
    ...processes,
    "",
  ].join("\n");
}

/** Two-phase commit that retries. With `tallies`, the coordinator keeps every vote: 2^n states of data. */
function commit(count, tallies) {
  const voters = numbered("P", count);
  const unanimous = 2 ** count - 1;
  const toAll = (label) => voters.map((voter) => out("C", voter, label));
  const only = (...steps) => (tallies ? steps : []);
  const selects = (label) => voters.map(() => `x <| ${label}`).join(". ");
  return {
    protocol: scribble(
      ["C", ...voters],
      [
        tell("C", voters, "prepare"),
        ...voters.map((voter) => oneOf(voter, "C", ["yes", "no"])),
        choice("C", tell("C", voters, "commit"), `${tell("C", voters, "retry")} continue Round;`),
      ],
    ),
    process:
      tallies &&
      `process Coordinator = request k(x : G @ C). rec Round. ${selects("prepare")}.
  rec Count(heard = 0, votes = 0).
    if heard < ${count} then x |> { yes: Count(heard + 1, 2 * votes + 1), no: Count(heard + 1, 2 * votes) }
    else if votes == ${unanimous} then ${selects("commit")} else ${selects("retry")}. Round\n`,
    promela: promela({
      C: [
        ...toAll("prepare"),
        ...voters.map((voter) =>
          either(
            [inn(voter, "C", "yes"), ...only("votes = 2 * votes + 1")],
            [inn(voter, "C", "no"), ...only("votes = 2 * votes")],
          ),
        ),
        either(
          [...only(`votes == ${unanimous}`, "votes = 0"), ...toAll("commit")],
          [...only("else", "votes = 0"), ...toAll("retry"), AGAIN],
        ),
      ],
      ...bodiesOf(voters, (voter) => [
        inn("C", voter, "prepare"),
        either(out(voter, "C", "yes"), out(voter, "C", "no")),
        either(inn("C", voter, "commit"), [inn("C", voter, "retry"), AGAIN]),
      ]),
    }),
  };
}

function bodiesOf(roles, bodyOf) {
  return Object.fromEntries(roles.map((role, at) => [role, bodyOf(role, at)]));
}

/** The workers learn only in the next round whether there is one. */
function mapReduce(count) {
  const workers = numbered("W", count);
  return {
    protocol: scribble(
      ["M", "R", ...workers],
      [
        tell("M", workers, "datum"),
        ...workers.map((worker) => say(worker, "R", "result")),
        choice(
          "R",
          `${say("R", "M", "more")} continue Round;`,
          `${say("R", "M", "stop")} ${tell("M", workers, "stop")}`,
        ),
      ],
    ),
    promela: promela({
      M: [
        ...workers.map((worker) => out("M", worker, "datum")),
        either(
          [inn("R", "M", "more"), AGAIN],
          [inn("R", "M", "stop"), ...workers.map((worker) => out("M", worker, "stop"))],
        ),
      ],
      R: [
        ...workers.map((worker) => inn(worker, "R", "result")),
        either([out("R", "M", "more"), AGAIN], out("R", "M", "stop")),
      ],
      ...bodiesOf(workers, (worker) => [
        inn("M", worker, "datum"),
        `Work: ${out(worker, "R", "result")}`,
        either([inn("M", worker, "datum"), "goto Work"], inn("M", worker, "stop")),
      ]),
    }),
  };
}

/** Each role passes a token on in a colour of its choice, until the first says stop. */
function ring(count) {
  const roles = numbered("R", count);
  const colours = ["red", "blue"];
  const after = (at) => roles[(at + 1) % count];
  const round = roles.map((role, at) => oneOf(role, after(at), colours)).join(" ");
  const stop = roles.map((role, at) => say(role, after(at), "stop")).join(" ");
  return {
    protocol: scribble(roles, [choice(roles[0], `${round} continue Round;`, stop)]),
    promela: promela(
      bodiesOf(roles, (role, at) => {
        const before = roles.at(at - 1);
        const pass = either(...colours.map((colour) => out(role, after(at), colour)));
        const take = either(...colours.map((colour) => inn(before, role, colour)));
        const ordered = (...steps) => (at === 0 ? steps : steps.toReversed());
        return [
          either(
            [...ordered(pass, take), AGAIN],
            ordered(out(role, after(at), "stop"), inn(before, role, "stop")),
          ),
        ];
      }),
    ),
  };
}

/** Endless streams that have nothing to do with each other. */
function pairs(count) {
  const [sources, sinks] = [numbered("A", count), numbered("B", count)];
  const labels = ["a", "b"];
  const stream = (op) => (_, at) => [
    either(...labels.map((label) => op(sources[at], sinks[at], label))),
    AGAIN,
  ];
  return {
    protocol: scribble(
      sources.flatMap((source, at) => [source, sinks[at]]),
      [...sources.map((source, at) => oneOf(source, sinks[at], labels)), "continue Round;"],
    ),
    promela: promela({ ...bodiesOf(sources, stream(out)), ...bodiesOf(sinks, stream(inn)) }),
  };
}

export const FAMILIES = {
  "2pc": (count) => commit(count, false),
  tally: (count) => commit(count, true),
  "map-reduce": mapReduce,
  ring,
  pairs,
};

/** A gateway that calls that many services at once, round after round. */
export function gateway(arms) {
  const calls = numbered("S", arms).map(
    (service) => `G -> ${service} : ask(int). ${service} -> G : { ok(int), no }`,
  );
  return `global Gateway = rec Round. C -> G : order(int). par { ${calls.join(", ")} }. G -> C : done. Round\n`;
}
