import { expect } from "vitest";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { eventually, spawnWeir } from "../weir.js";
import { COERCING, plain, quoted } from "./stage.js";

const COUNT = 600;
const RATE = 20;
/** A tenth of a second's messages are in flight together. */
const IN_FLIGHT = RATE / 10;

/** Kills `weir dlq replay` half way, and replays again. `delivered` gives the texts that the sink has had. */
export async function killAndRunAgain({ folder, run, add, queue }, delivered) {
  await run([...quoted(COUNT), '{"n":-1}']);
  add(COERCING);
  const weir = spawnWeir(["dlq", "replay", "--rate", `${RATE}`], { cwd: folder });
  await eventually(async () =>
    expect((await delivered()).length, weir.stderr).toBeGreaterThan(3 * IN_FLIGHT),
  );
  expect((await weir.stop("SIGKILL")).status).toBe("SIGKILL");
  expect((await delivered()).length).toBeLessThan(COUNT);

  expect(await replay(await queue(), { leaseMs: 500 })).toMatchObject({ stopped: false, still_failing: 1 });
  const texts = await delivered();
  expect(new Set(texts)).toEqual(new Set(plain(COUNT)));
  expect(texts.length).toBeLessThanOrEqual(COUNT + IN_FLIGHT);
  expect((await summarize(await queue())).total).toBe(1);
}
