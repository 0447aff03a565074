import { afterEach, expect, test, vi } from "vitest";
import { Progress } from "./progress.js";

afterEach(() => vi.unstubAllEnvs());

function drawn(terminal) {
  vi.stubEnv("TERM", "xterm");
  const written: string[] = [];
  let now = 0;
  const progress = new Progress({ ...terminal, write: (text) => written.push(text) }, () => now);
  for (const [time, share] of [
    [10, 0.1],
    [100, 0.5],
    [150, 0.6],
    [200, undefined],
  ]) {
    now = time as number;
    progress.update(share, "12 records");
  }
  progress.clear();
  progress.clear();
  return written.map((text) => text.replace("\r\x1b[2K", "<"));
}

test("a terminal gets ten lines a second at most, each within its width, and is left clean", () => {
  expect(drawn({ isTTY: true, columns: 38 })).toEqual([
    "<[############------------]  50%  12 r",
    "<12 records",
    "<",
  ]);
});

test("a pipe gets nothing", () => {
  expect(drawn({})).toEqual([]);
});
