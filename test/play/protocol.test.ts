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

it("generates the third role too, and asks which one the program plays if that is open", async () => {
  const protocol =
    "global G = Client -> Server : go. Server -> Bank : ask. Bank -> Server : { yes: Server -> Client : ok, no: Server -> Client : sorry }";
  const server = program(
    'write(m.label === "go" ? { label: "ask" } : { label: m.label === "yes" ? "ok" : "sorry" })',
  );
  expect((await tried(protocol, server, "--runs", "2")).stdout).toContain("3 of 3 transitions covered: ok");
  expect(await tried(protocol, server, "--as", "Server")).toMatchObject({
    status: 2,
    stderr:
      "rmp-tui: Server speaks with Client and Bank; say which role the program plays, with --against ROLE\n",
  });
});
