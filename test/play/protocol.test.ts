import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { jsonOf } from "../cli/support.js";
import { folderWith } from "../helpers/runtime.js";
import { program, rmpTui } from "./support.js";

const STACK = `global Stack = rec Open. Client -> Server : {
  push(int): Open,
  pop: Server -> Client : { item(int): Open, empty: Open, busy: Open },
  quit: Server -> Client : bye,
}`;

const stack = (fault = "") =>
  program(
    `${fault}
    if (m.label === "push") items.push(m.values[0]);
    else if (m.label === "quit") write({ label: "bye" });
    else write(items.length > 0 ? { label: "item", values: [items.pop()] } : { label: "empty" });`,
    "const items = [];",
  );

function tried(protocol: string, server: string, ...flags: string[]) {
  const folder = folderWith({ "p.mpst": protocol, "my server.cjs": server });
  const words = ["play", "p.mpst", "--as", "Client", "--time-limit", "60000", ...flags];
  return rmpTui(folder, [...words, "--", process.execPath, "my server.cjs"]).then((result) => ({
    ...result,
    folder,
  }));
}

it("covers each branch of the role, and names what the program never chose", async () => {
  const { status, stdout } = await tried(STACK, stack(), "--runs", "3");
  expect(stdout).toMatch(/^ never {2}receive busy from Server +p\.mpst:3:\d+$/m);
  expect(stdout).toMatch(/^played Client against Server: \d+ runs, 6 of 7 transitions covered: ok$/m);
  expect(status).toBe(0);
});

it("shrinks a crash to the sends that cause it, in a log that opens and can be run again", async () => {
  const crash = 'if (m.label === "pop" && items.length >= 3) throw new Error("too deep");';
  const { status, stdout, folder } = await tried(STACK, stack(crash), "--json");
  const [{ failure }] = jsonOf(stdout);
  expect(failure.message).toContain("too deep");
  expect(failure.steps.slice(1).map((step) => /push\(1\)|pop/.exec(step)?.[0])).toEqual([
    "push(1)",
    "push(1)",
    "push(1)",
    "pop",
  ]);
  expect(failure.shrunkFrom).toBeGreaterThan(5);
  expect(status).toBe(1);

  writeFileSync(join(folder, "my server.cjs"), stack());
  writeFileSync(
    join(folder, "again.rmp"),
    `load ${failure.log}\nexpect status violation\nreload\nexpect status running\n`,
  );
  expect(await rmpTui(folder, ["replay", "again.rmp", "--quiet"])).toMatchObject({ status: 0 });
  expect(readFileSync(join(folder, failure.log), "utf8").split("\n").length).toBeLessThan(12);
});

it.each([
  [
    "a value at the edge of its type",
    'if (m.values[0] < 0) return write({ label: "oops" });',
    /push\(-\d+\)/,
  ],
  ["a fault after the end", 'if (m.label === "quit") process.exitCode = 4;', /exited with code 4/],
  ["garbage", 'if (m.label === "pop") console.log("popping");', /a frame that is not JSON: popping/],
])("finds %s", async (_, fault, cause) => {
  const { status, stdout } = await tried(STACK, stack(fault));
  expect(stdout).toMatch(cause);
  expect(status).toBe(1);
});

it("keeps to guards, and tries their boundaries", async () => {
  const protocol =
    "global G = Client -> Server : pay(n: int) where n >= 5000 && n <= 7321. Server -> Client : ok";
  const server = (most) =>
    program(`write({ label: m.values[0] >= 5000 && m.values[0] <= ${most} ? "ok" : "no" })`);
  expect((await tried(protocol, server(7321), "--runs", "8")).status).toBe(0);
  expect((await tried(protocol, server(7320))).stdout).toContain("pay(7321)");
});

it("generates the third role too, unless the program stands for it", async () => {
  const protocol =
    "global G = Client -> Server : go. Server -> Bank : ask. Bank -> Server : { yes: Server -> Client : ok, no: Server -> Client : sorry }";
  const server = program(
    'write(m.label === "go" ? { label: "ask" } : { label: m.label === "yes" ? "ok" : "sorry" })',
  );
  expect((await tried(protocol, server, "--runs", "2")).stdout).toContain("3 of 3 transitions covered: ok");
  const whole = program('write({ label: "ok" })');
  expect(await tried(protocol, whole)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--against all"),
  });
  expect((await tried(protocol, whole, "--runs", "2", "--against", "all")).status).toBe(0);
});

const SHOP = `global G = rec Open. Client -> Shop : {
  buy(n: int) where n > 6 && n <= 50:
    Shop -> Bank : bill. Client -> Bank : pay.
    par { Bank -> Client : { paid, declined }, Shop -> Client : sent(m: int) where m == n }.
    Open,
  quit: Shop -> Bank : close. Bank -> Client : bye. Shop -> Client : bye
}`;

const shopAndBank = (fault = "") =>
  program(`${fault}
    const say = (from, label, ...values) => write({ from, to: "Client", label, values });
    if (m.label === "buy") write({ from: "Shop", to: "Bank", label: "bill" }), say("Shop", "sent", m.values[0]);
    if (m.to === "Bank") say("Bank", seen.length % 4 === 1 ? "paid" : "declined");
    if (m.label === "quit") say("Shop", "bye"), say("Bank", "bye");`);

it("lets the program play all of the role's peers, whose frames may overtake each other", async () => {
  const { status, stdout } = await tried(SHOP, shopAndBank(), "--runs", "3");
  expect(stdout).toMatch(
    /played Client against Shop and Bank: \d+ runs, (\d+) of \1 transitions covered: ok/,
  );
  expect(status).toBe(0);
});

it.each([
  ["a broken guard at its boundary", "if (m.values[0] === 50) m.values[0]--;", /m == n is false.*buy\(50\)/s],
  ["a crash", 'if (m.to === "Bank") throw new Error("no funds");', /exited with code 1 while .*no funds/],
  ["garbage", 'if (m.label === "quit") console.log("closing");', /not JSON: closing/],
  ["a frame too many", 'if (m.label === "quit") write({ from: "Shop", label: "bye" });', /after the end/],
  ["a bad ending", "process.exitCode = 4;", /exited with code 4 at the end/],
])("finds %s in a program that plays several peers, and saves a log that opens", async (_, fault, cause) => {
  const { status, stdout, folder } = await tried(SHOP, shopAndBank(fault));
  expect(stdout).toMatch(cause);
  expect(stdout).toMatch(/^after [1-4] steps?/m);
  expect(status).toBe(1);
  writeFileSync(join(folder, "open.rmp"), "load p-failure.rmplog\n");
  expect((await rmpTui(folder, ["replay", "open.rmp", "--quiet"])).stderr).toBe("");
});
