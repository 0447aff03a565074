// A table of dead letters, on both databases.

import { describe, expect, test } from "vitest";
import { listDeadLetters } from "../../src/repair/list.js";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { COERCING, fakeSink, numbers, plain, quoted, stage } from "../repair/stage.js";
import { message } from "../transport/stand-in-route.js";

export function letterSuite(database) {
  const { scheme } = database;
  const staged = (table, more) =>
    stage({ [scheme]: database.connection, route: { dlq: `${scheme}:${table}` }, ...more });

  describe("a table of dead letters", () => {
    test("is made in a pinned format, and keeps each letter once with its exact bytes", async () => {
      const { run, queue } = staged("dead", { contracts: [numbers("1.0.0", {}, {}, { strict: true })] });
      const payloads = [
        Buffer.from('{"n":"\\u0000\\ud800","\\u0000":1}'),
        Buffer.from([0, 255]),
        Buffer.from("\0"),
      ];
      for (const _ of [1, 2]) await run(payloads.map((payload) => message(payload)));

      const rows = (await database.read("dead")).map(JSON.parse);
      const envelopes = rows.map(({ envelope }) => JSON.parse(envelope));
      expect(envelopes.map((each) => Buffer.from(each.original_payload, each.encoding))).toEqual(payloads);
      const { seq, rejected_at, envelope, errors, ...copies } = rows[0];
      expect(Object.keys(rows[0]).join()).toBe(
        "seq,weir,id,route,contract,version,reason,stage,source,rejected_at,errors,envelope",
      );
      expect(copies).toEqual({
        weir: 1,
        id: envelopes[0].id,
        route: "r",
        contract: "numbers",
        version: "1.0.0",
        reason: "violation",
        stage: null,
        source: envelopes[0].source.address,
      });
      expect(Date.parse(rejected_at)).toBe(Date.parse(envelopes[0].timestamp));
      expect(errors.map(({ code }) => code).sort()).toEqual(["type", "unexpected_key"]);
      expect((await summarize(await queue())).total).toBe(3);
    });

    test("is listed and replayed once, with a ledger beside it", async () => {
      const { run, queue, add } = staged('"Dead Letters"');
      await run(quoted(1500).map((text) => message(text)));
      expect(
        (await listDeadLetters(await queue(), { limit: 2 })).dead_letters.map(({ reason }) => reason),
      ).toEqual(["violation", "violation"]);
      add(COERCING);
      const sink = fakeSink();
      for (const _ of [1, 2]) await replay(await queue(sink));
      expect(sink.texts()).toEqual(plain(1500));
      expect((await summarize(await queue())).passed_over.replayed).toBe(1500);
      const [[seq, record]] = await database.rows(
        'SELECT * FROM "Dead Letters_replayed" ORDER BY seq LIMIT 1',
      );
      expect([seq, JSON.parse(record)]).toEqual([
        "1",
        { weir: 1, replay: expect.any(String), state: "running" },
      ]);
    });

    test("is not mistaken for another table", async () => {
      const table = await database.table("id text UNIQUE");
      await expect(database.letters(table)).rejects.toThrow("is not a table of dead letters. Name a new one");
      await expect(summarize(await staged(table).queue())).rejects.toThrow("is not a table of dead letters.");
    });
  });
}
