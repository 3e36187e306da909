import { readdirSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PolledChild } from "../../src/roles/child/polled.js";

describe.each([
  ["named pipes", process.env.PATH],
  ["files, where there is no mkfifo", ""],
])("through %s", (_, ownPath) => {
  function start(command: string | string[]): PolledChild {
    const env = { ...process.env };
    vi.stubEnv("PATH", ownPath);
    const child = new PolledChild(command, { env });
    vi.unstubAllEnvs();
    onTestFinished(() => child.stop());
    return child;
  }

  function finish(child: PolledChild) {
    const [output, errors]: Buffer[][] = [[], []];
    while (!child.ending) {
      output.push(child.read() ?? Buffer.of());
      errors.push(child.readErrors() ?? Buffer.of());
    }
    return { output: String(Buffer.concat(output)), errors: String(Buffer.concat(errors)), ...child.ending };
  }

  test("far more than a pipe holds passes both ways, unchanged", () => {
    const text = Array.from({ length: 200_000 }, (_, n) => `é\0${n}`).join("\n");
    const child = start("cat; head -c 300000 /dev/zero >&2; exit 4");
    child.write(text);
    child.endInput();
    const { output, errors, ...ending } = finish(child);
    expect([output === text, errors.length, ending]).toEqual([true, 300_000, { kind: "exited", code: 4 }]);
  });

  test("a read comes back from a program that is silent, even after a rest", async () => {
    const child = start("cat");
    while (!child.hasStarted) child.read();
    expect([child.read(), child.read()]).toEqual([undefined, undefined]);
    await new Promise((resolve) => setTimeout(resolve, 300));
    expect([child.read(), child.read(0), child.ending]).toEqual([undefined, undefined, undefined]);
  });

  test("a program that cannot start says so", () => {
    expect(finish(start(["no-such-program-here"]))).toMatchObject({ kind: "unstarted" });
    expect(finish(start("echo \0"))).toMatchObject({ kind: "unstarted" });
  });

  test.runIf(process.platform === "linux")("no descriptor is left open", async () => {
    const count = () => readdirSync("/proc/self/fd").length;
    const before = count();
    for (let n = 0; n < 10; n++) start("cat").stop();
    await expect.poll(count).toBeLessThan(before + 10);
  });
});

test("a program may open /dev/stdin after its input has ended, and unread input is noticed", () => {
  const leftBy = (command: string): boolean => {
    const child = new PolledChild(command);
    onTestFinished(() => child.stop());
    child.write("line\n");
    child.endInput();
    while (!child.ending) child.read();
    return child.leftInput();
  };
  expect([leftBy("cat /dev/stdin"), leftBy("true")]).toEqual([false, true]);
});
