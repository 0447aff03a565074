import { js } from "../../emit/code.js";
import type { Faults } from "../../report/faults.js";
import { defineKeyword } from "../keyword.js";

export const uniqueItems = defineKeyword({
  name: "uniqueItems",
  vocabulary: "validation",
  on: "array",
  emit(site, unique) {
    if (!unique) return;
    const pair = site.local(js`${site.program.memory}.firstDuplicate(${site.value})`);
    const failure = site.explaining ? js`${blameRepeat}(faults, ${site.value}, ${pair});` : js`return false;`;
    site.line(js`if (${pair} !== undefined) ${failure}`);
  },
});

function blameRepeat(faults: Faults, items: unknown[], [first, repeat]: [number, number]): void {
  const demand = `must not repeat item ${first} as item ${repeat}`;
  faults.add({ code: "uniqueItems", expected: "unique items", demand }, items, []);
}
