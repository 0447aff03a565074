import { existsSync, renameSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { message, openPort, write } from "../../../test/transport/stand-in-route.js";
import { folderWith } from "../../../test/weir.js";
import { fileTransport } from "./index.js";

const sinkAt = (target) => openPort(fileTransport, "to", { target });

test("half a line that a crash left is not joined to the next", async () => {
  const folder = folderWith({ "out.jsonl": '{"a":1}\n{"a"' });
  await write(await sinkAt(`${folder.path}/out.jsonl`), [message('{"a":2}')]);
  expect(folder.lines("out.jsonl")).toEqual(['{"a":1}', '{"a"', '{"a":2}']);
});

test("a table that was empty takes the header that another writer has given it since", async () => {
  const folder = folderWith();
  const [route, replay] = [await sinkAt(`${folder.path}/out.csv`), await sinkAt(`${folder.path}/out.csv`)];
  await write(replay, [message('{"net":100,"tax":21}')]);
  await write(route, [message('{"tax":42,"net":200}')]);
  expect(folder.lines("out.csv")).toEqual(["net,tax", "100,21", "200,42"]);
});

test("JSON over several lines becomes one, and what no line can hold is refused", async () => {
  const folder = folderWith();
  const values = ['{\r\n"a":"x\\ny"\n}', "two\nlines", "", null];
  const answers = await write(
    await sinkAt(`${folder.path}/out.jsonl`),
    values.map((value) => message(value)),
  );
  expect(answers.map((answer) => answer.cause ?? answer)).toEqual([
    "confirmed",
    "a line cannot hold a line break",
    "a line cannot hold a message with no value",
    "a line cannot hold a message with no value",
  ]);
  expect(folder.lines("out.jsonl")).toEqual(['{  "a":"x\\ny" }']);
});

test.skipIf(!existsSync("/dev/full"))("a full disk is an outage, and confirms nothing", async () => {
  await expect(write(await sinkAt("/dev/full"), [message("{}")])).rejects.toMatchObject({
    code: "unavailable",
    message: "cannot write /dev/full: the disk is full",
  });
});

test.each([
  ["deleted", (path) => rmSync(path)],
  ["moved away", (path) => renameSync(path, `${path}.1`)],
])("a file that was %s is made anew", async (_name, remove) => {
  const folder = folderWith();
  const sink = await sinkAt(`${folder.path}/out.jsonl`);
  await write(sink, [message("1")]);
  remove(`${folder.path}/out.jsonl`);
  expect(await write(sink, [message("2")])).toEqual(["confirmed"]);
  expect(folder.lines("out.jsonl")).toEqual(["2"]);
});

test("two sinks on one file keep each other's lines whole", async () => {
  const folder = folderWith();
  const lineOf = (letter) => letter.repeat(999);
  const sinks = await Promise.all([0, 1].map(() => sinkAt(`${folder.path}/out.jsonl`)));
  await Promise.all(
    ["a", "b"].map((letter, at) => write(sinks[at], Array(5000).fill(message(lineOf(letter))))),
  );
  expect(new Set(folder.lines("out.jsonl"))).toEqual(new Set([lineOf("a"), lineOf("b")]));
});
