import fc from "fast-check";
import { expect, test } from "vitest";
import { branch, cornerOf, NODE_HEIGHT, router } from "./gutters.js";
import { firstParents, plant, stepFrom } from "./trees.js";

const WIDTH = 120;
const ids = Array.from({ length: 14 }, (_, index) => `n${index}`);
const links = fc.array(fc.record({ from: fc.constantFrom(...ids), to: fc.constantFrom(...ids) }), {
  maxLength: 14,
});

test("whatever the links, no two nodes meet, no line passes behind one, and the arrow keys reach them all", () => {
  fc.assert(
    fc.property(links, links, fc.integer({ min: 0, max: 6 }), (upward, across, width) => {
      const planted = plant(ids, firstParents(ids, upward), across, width);
      const { squares, parents, columns, rows } = planted;
      const all = [...squares.values()];
      expect(new Set(all.map(({ column, row }) => `${column} ${row}`)).size).toBe(ids.length);
      expect(all.filter(({ column, row }) => column >= columns || row >= rows)).toEqual([]);

      const route = router(WIDTH);
      const lines = [
        ...[...parents].map(([child, parent]) => branch(squares.get(child), squares.get(parent), WIDTH)),
        ...across
          .filter(({ from, to }) => from !== to)
          .map(({ from, to }) => route(squares.get(from), squares.get(to))),
      ];
      const steps = lines.flatMap((line) => line.slice(1).map((point, index) => [...line[index], ...point]));
      const isBehind = ([x1, y1, x2, y2], [x, y]) =>
        Math.max(x1, x2) > x &&
        Math.min(x1, x2) < x + WIDTH &&
        Math.max(y1, y2) > y &&
        Math.min(y1, y2) < y + NODE_HEIGHT;
      expect(steps.filter((step) => all.some((square) => isBehind(step, cornerOf(square, WIDTH))))).toEqual(
        [],
      );

      const reached = new Set([ids[0]]);
      for (const id of reached)
        for (const way of ["Left", "Right", "Up", "Down"]) reached.add(stepFrom(id, `Arrow${way}`, planted));
      expect(reached.size).toBe(ids.length);
    }),
    { seed: 1, numRuns: 300 },
  );
});
