import { existsSync } from "node:fs";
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
