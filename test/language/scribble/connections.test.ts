import { expect, test } from "vitest";
import { faultsOf } from "../../protocol/support.js";

const codesOf = (body: string): string[] =>
  faultsOf(
    `explicit global protocol P(role Hub, role User, role Db, role Cache) { connect Hub to User; ${body} }`,
  ).map(({ code }) => code);

const either = (first: string, second: string): string =>
  `choice at Hub { l() from Hub to User; ${first} } or { r() from Hub to User; ${second} }`;

test.each([
  [either("connect Hub to Db; get() from Hub to Db;", ""), []],
  [`connect Hub to Db; ${either("get() from Hub to Db;", "")}`, ["left-waiting"]],
  [`connect Hub to Db; ${either("get() from Hub to Db;", "disconnect Hub and Db;")}`, ["left-waiting"]],
  [`get() connect Hub to Db; ${either("get() from Hub to Db;", "")}`, ["left-waiting"]],
  [`rec X { ${either("connect Hub to Db; disconnect Hub and Db; continue X;", "")} }`, []],
])("a role may be left waiting only for its first message: %s", (body, codes) => {
  expect(codesOf(body)).toEqual(codes);
});

const both = (db: string, cache: string, after = ""): string =>
  `par { connect Hub to Db; ${db} } and { connect Hub to Cache; ${cache} } ${after}`;

test.each([
  [both("row() from Db to Hub;", "hit() from Cache to Hub;", "put() from Hub to Db, Cache;"), []],
  [`rec X { ${both("disconnect Hub and Db;", "disconnect Hub and Cache;", "continue X;")} }`, []],
  [`rec X { ${both("disconnect Hub and Db;", "", "continue X;")} }`, ["already-connected"]],
  [both("disconnect Hub and Db;", "", "put() from Hub to Db;"), ["not-connected"]],
  [both("", "get() from Hub to Db;"), ["not-connected"]],
])("arms may make connections of their own: %s", (body, codes) => {
  expect(codesOf(body)).toEqual(codes);
});
