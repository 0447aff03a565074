import { isJsonObject, setOwn } from "../../../value/json-object.js";
import type { Shape } from "../../../value/shape.js";
import { mapItems, wrongKind } from "../edit.js";
import { EACH } from "../field-path.js";
import { type FieldTree, isLeaf, treeOf } from "../field-tree.js";
import { fieldToRead } from "../named-field.js";
import type { StepOptions } from "../options.js";
import { listOf, objectOf, UNKNOWN } from "../record-shape.js";
import type { StepMaker } from "../step.js";

export const select: StepMaker<StepOptions["select"]> = (options, site) => {
  const tree = treeOf(options.map((text, index) => fieldToRead(text, site, { at: [index] })));
  return { apply: (record) => selected(record, tree), shape: shapeOf(site.shape, tree), flows: [] };
};

function selected(value: unknown, tree: FieldTree): unknown {
  const { members, path, depth } = tree;
  if (isLeaf(tree) || (value === null && depth > 0)) return value;
  const items = members.get(EACH);
  if (items && Array.isArray(value)) return mapItems(value, (item) => selected(item, items));
  // To pass it on would pass on what was not selected.
  if (!isJsonObject(value) || (items && members.size === 1)) throw wrongKind(value, path, depth);
  const kept: Record<string, unknown> = {};
  let isChanged = false;
  for (const [key, branch] of members) {
    if (key === EACH || !Object.hasOwn(value, key)) continue;
    const member = selected(value[key], branch);
    isChanged ||= member !== value[key];
    setOwn(kept, key, member);
  }
  return isChanged || !haveSameKeys(value, kept) ? kept : value;
}

function haveSameKeys(a: object, b: object): boolean {
  const [keys, others] = [Object.keys(a), Object.keys(b)];
  return keys.length === others.length && keys.every((key, at) => key === others[at]);
}

function shapeOf(before: Shape | undefined, tree: FieldTree): Shape {
  if (isLeaf(tree)) return before ?? UNKNOWN;
  const fields = new Map<string, Shape>();
  for (const [key, branch] of tree.members) {
    if (key === EACH) return listOf(shapeOf(before?.item(), branch));
    fields.set(key, shapeOf(before?.field(key), branch));
  }
  return objectOf(fields);
}
