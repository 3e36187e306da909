// Past a few branches, labels are found by an index. Nothing that a user sees may depend on that.
import { expect, test } from "vitest";
import { written } from "../debugger/support.js";

const branches = (width: number, write: (at: number) => string): string =>
  Array.from({ length: width }, (_, at) => write(at)).join(", ");

test.each([3, 300])("a choice of %i branches offers, takes and refuses the same", (width) => {
  const last = width - 1;
  const protocol = `global G = rec X. A -> B : { ${branches(width, (at) => `l${at}(nat): X`)} }`;
  const sender = (offers: string): string =>
    `process P = request k(x : G @ A). rec L(n = 1). x <| { ${offers} }`;
  const backwards = branches(width, (at) => `l${last - at}(n): L(n - 1)`);
  const receiver = `process Q = accept k(y : G @ B). rec L. y |> { ${branches(last, (at) => `l${at + 1}(v): L`)} }`;
  const run = written([protocol, sender(backwards), receiver].join("\n"), "step");
  expect(run.state().forward).toHaveLength(last);
  run.execute(
    `do AS P Q l${last}\ndo AS P Q l1\nexpect store B v 0\nexpect order exact\nexpect status violation`,
  );
  run.execute("back\nmode decoupled\ndo Sel P l0");
  expect(
    run
      .state()
      .problems.map(({ message }) => message)
      .join(),
  ).toContain("no branch for the label");
  const stray = written([protocol, sender(`${backwards}, other: 0`)].join("\n"), "step");
  expect(stray.state().problems[0].message).toContain("the type has no label other");
});
