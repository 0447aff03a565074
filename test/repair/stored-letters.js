import { expect } from "vitest";
import { listDeadLetters } from "../../src/repair/list.js";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { message } from "../transport/stand-in-route.js";
import { COERCING, fakeSink, headersOf, stage } from "./stage.js";

/** Dead letters of two runs are listed, replayed with all that they had, and then not again. */
export async function lettersComeBack(dlq, sections) {
  const { add, run, queue, folder } = stage({ ...sections, route: { dlq } });
  const key = Buffer.of(0xff, 0);
  await run([message('{"n":"1"}', { key, headers: [["h", "=1"]], timestamp: 5 }), message(Buffer.of(0xfe))]);
  await run([message('{"n":"2"}')]);
  expect((await listDeadLetters(await queue())).total).toBe(3);

  add(COERCING);
  const sink = fakeSink();
  expect(await replay(await queue(sink))).toMatchObject({ replayed: 2, still_failing: 1 });
  expect(sink.texts()).toEqual(['{"n":1}', '{"n":2}']);
  expect(sink.stored[0]).toMatchObject({ key, timestamp: 5 });
  expect(headersOf(sink.stored[0])[0]).toEqual(["h", "=1"]);
  expect(await summarize(await queue())).toMatchObject({
    total: 1,
    passed_over: { replayed: 2, foreign: 0 },
  });
  return folder;
}
