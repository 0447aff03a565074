import fc from "fast-check";
import { expect, test } from "vitest";
import { inLayers } from "./layers.js";

const edges = (...pairs) => pairs.map(([from, to]) => ({ from, to }));

test("a chain is one lane, and a late source stands just before its target", () => {
  const { cells, layers, lanes } = inLayers([..."abcd"], edges("ab", "bc", "dc"));
  expect(Object.fromEntries(cells)).toEqual({
    a: { layer: 0, lane: 0 },
    b: { layer: 1, lane: 0 },
    c: { layer: 2, lane: 0 },
    d: { layer: 1, lane: 1 },
  });
  expect([layers, lanes]).toEqual([3, 2]);
});

test("in any graph, cycles included, no two things share a cell, and an edge moves one layer at a time", () => {
  const ids = [..."abcdefg"];
  const end = fc.constantFrom(...ids, "unlisted");
  fc.assert(
    fc.property(fc.array(fc.record({ from: end, to: end }), { maxLength: 16 }), (all) => {
      const { cells, ways } = inLayers(ids, all);
      const every = new Set([...cells.values(), ...ways.flatMap((way) => way.cells)]);
      expect(new Set([...every].map(({ layer, lane }) => `${layer} ${lane}`)).size).toBe(every.size);
      expect(ways).toHaveLength(
        all.filter(({ from, to }) => from !== to && cells.has(from) && cells.has(to)).length,
      );
      for (const { edge, cells: way } of ways) {
        expect([way[0], way.at(-1)]).toEqual([cells.get(edge.from), cells.get(edge.to)]);
        expect(way.slice(1).every((cell, index) => Math.abs(cell.layer - way[index].layer) === 1)).toBe(true);
      }
    }),
    { seed: 1 },
  );
});
