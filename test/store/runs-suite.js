// What the history of runs must do on every database.

import { expect, test } from "vitest";
import { SILENCE_MS, StoredRuns } from "../../src/pipeline/history/stored-runs.ts";
import { DAY, NOON, runOf } from "./runs.js";
import { storeAt } from "./stage.js";

export function runsSuite(fresh) {
  test("runs are listed newest first, summed once, marked when they go silent, and removed by the day", async () => {
    const { records } = storeAt(await fresh());
    const runs = new StoredRuns(records);
    const idsOf = async (query) => (await runs.list(query)).items.map(({ id }) => id).join("");
    const daysOf = async () =>
      (await runs.days(0)).map(({ day, pipeline, statuses, counts }) => {
        const some = Object.entries(statuses).filter(([, runs]) => runs > 0);
        return `${day} ${pipeline} ${some.join(" ")} read ${counts.read}`;
      });
    await Promise.all(
      [
        runOf("a", { at: NOON - DAY }),
        runOf("b", { at: NOON + 1, status: "failed" }),
        runOf("c", { at: NOON + 2, pipeline: "users2", team: "web" }),
        runOf("d", { at: NOON + 3, dryRun: true }),
        runOf("e", { at: NOON + 4, status: "running" }),
      ].map((run) => runs.save(run)),
    );
    await runs.save(runOf("b", { at: NOON + 1, status: "failed" }));
    await runs.save(runOf("b", { at: NOON + 1, status: "running" }));

    expect(await idsOf({})).toBe("edcba");
    expect(await idsOf({ pipeline: "users" })).toBe("edba");
    expect(await idsOf({ status: "succeeded" })).toBe("dca");
    expect(await idsOf({ pipeline: "users", status: "succeeded", dryRun: false })).toBe("a");
    expect(await idsOf({ team: "web" })).toBe("c");
    expect(await idsOf({ since: NOON + 1, until: NOON + 3 })).toBe("cb");
    expect(await idsOf({ cursor: (await runs.list({ limit: 2 })).next, limit: 2 })).toBe("cb");

    const late = NOON + 4 + SILENCE_MS;
    expect(await runs.running(late)).toMatchObject([{ id: "e" }]);
    expect(await runs.running(late + 1, new Set(["e"]))).toMatchObject([{ id: "e" }]);
    expect(await runs.running(late + 1)).toEqual([]);
    expect([await idsOf({ status: "interrupted" }), await idsOf({ status: "running" })]).toEqual(["e", ""]);
    expect((await daysOf())[1]).toBe("2026-01-05 users failed,1 interrupted,1 read 20");

    // It was only cut off from the store.
    await runs.save(runOf("e", { at: NOON + 4, status: "breached" }));
    const today = ["2026-01-05 users breached,1 failed,1 read 20", "2026-01-05 users2 succeeded,1 read 10"];
    expect(await daysOf()).toEqual(["2026-01-04 users succeeded,1 read 10", ...today]);

    await runs.save(runOf("z", { at: NOON - 2 * DAY, status: "running", seenAt: NOON + 9 }));
    expect(await runs.prune(NOON + 5)).toBe(1);
    expect([await idsOf({}), await runs.get("a"), await daysOf()]).toEqual(["edcbz", undefined, today]);
    await runs.prune(NOON + DAY);
    for (const name of ["run", "runindex", "runday"]) expect(await records.all({ name })).toEqual([]);
  });
}
