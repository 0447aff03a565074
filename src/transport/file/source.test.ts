import { appendFileSync, existsSync, renameSync } from "node:fs";
import { expect, test } from "vitest";
import { filesOpenIn } from "../../../test/open-files.js";
import { NEVER, openPort, take, textsOf } from "../../../test/transport/stand-in-route.js";
import { folderWith } from "../../../test/weir.js";
import { fileTransport } from "./index.js";

async function sourceOf(content, sourceOptions, name = "data") {
  const folder = folderWith({ [name]: content });
  const target = `${folder.path}/${name}`;
  return { folder, target, source: await openPort(fileTransport, "from", { target, sourceOptions }) };
}

test("a followed file is read to its end after a rotation, and then its successor", async () => {
  const { folder, target, source } = await sourceOf('{"n":1}\n', { follow: true });
  await take(source, 1);
  renameSync(target, `${target}.1`);
  appendFileSync(`${target}.1`, '{"n":2}');
  folder.write("data", '{"n":3}\n');
  expect((await take(source, 2)).map(({ value, position }) => [`${value}`, position.line])).toEqual([
    ['{"n":2}', 2],
    ['{"n":3}', 1],
  ]);
});

test("a rotated file is followed until its successor has something in it", async () => {
  const { folder, target, source } = await sourceOf('{"n":1}\n', { follow: true });
  await take(source, 1);
  renameSync(target, `${target}.1`);
  folder.write("data", "");
  expect(await source.next(AbortSignal.timeout(400))).toBeUndefined();
  appendFileSync(`${target}.1`, '{"n":2}\n');
  appendFileSync(target, '{"n":3}\n');
  expect(textsOf(await take(source, 2))).toEqual(['{"n":2}', '{"n":3}']);
});

test.each([
  ["in.json", '{"n":"x"}\n'],
  ["in.csv", "n\nx\n"],
])("%s, rotated away while it is empty, is passed over", async (name, next) => {
  const { folder, target, source } = await sourceOf("", { follow: true }, name);
  renameSync(target, `${target}.1`);
  folder.write(name, next);
  expect(textsOf(await take(source, 1))).toEqual(['{"n":"x"}']);
});

test.skipIf(!existsSync("/proc/self/fd"))(
  "a failure says how many rotated files it leaves unread",
  async () => {
    const { folder, target, source } = await sourceOf('{"n":1}\n', { follow: true });
    await take(source, 1);
    folder.write("data", "");
    for (const n of [2, 3]) {
      renameSync(target, `${target}.${n}`);
      folder.write("data", `{"n":${n}}\n`);
      await expect.poll(() => filesOpenIn(folder.path).length).toBe(n);
    }
    await expect(source.next(NEVER)).rejects.toThrow(/cut short.* are not read: 1$/);
  },
);

test.skipIf(!existsSync("/proc/self/fd"))("no successor is missed while nothing is read", async () => {
  const { folder, target, source } = await sourceOf('{"n":1}\n', { follow: true });
  await take(source, 1);
  for (const n of [2, 3]) {
    renameSync(target, `${target}.${n}`);
    folder.write("data", `{"n":${n}}\n`);
    await expect.poll(() => filesOpenIn(folder.path).length).toBe(n);
  }
  expect(textsOf(await take(source, 1))).toEqual(['{"n":2}']);
  await source.close();
  expect(filesOpenIn(folder.path)).toEqual([]);
});

test.each(["", '{"n":2}\n{"n":3}\n'])(
  "a followed file that is cut short to %j is not passed over in silence",
  async (left) => {
    const { folder, source } = await sourceOf('{"n":1}\n', { follow: true });
    await take(source, 1);
    folder.write("data", left);
    await expect(source.next(NEVER)).rejects.toMatchObject({ code: "would_lose_data" });
  },
);

test("equal records on one line have different positions", async () => {
  const { source } = await sourceOf("[{},{}, {}]");
  expect((await take(source)).map(({ position }) => position)).toEqual([
    { line: 1 },
    { line: 1, column: 5 },
    { line: 1, column: 9 },
  ]);
});

test("short lines do not make a batch without bound", async () => {
  const { source } = await sourceOf('{"n":1}\n'.repeat(5000));
  const batch = await source.next(NEVER);
  expect(batch.messages).toHaveLength(2000);
  await batch.begin().abort();
  expect(textsOf(await take(source))).toHaveLength(5000);
});
