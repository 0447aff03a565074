import { isJsonObject, setOwn } from "../../../value/json-object.js";
import { mapItems, passOver } from "../edit.js";
import { EACH } from "../field-path.js";
import { type FieldTree, isLeaf, treeOf } from "../field-tree.js";
import { fieldToRead } from "../named-field.js";
import type { StepOptions } from "../options.js";
import { withField } from "../record-shape.js";
import type { StepMaker } from "../step.js";

export const drop: StepMaker<StepOptions["drop"]> = (options, site) => {
  const paths = options.map((text, index) => {
    const path = fieldToRead(text, site, { at: [index] });
    if (path.at(-1) === EACH)
      site.report({ at: [index], message: "name the list, or a field of its items." });
    return path;
  });
  const tree = treeOf(paths);
  return {
    apply: (record) => without(record, tree),
    shape: paths.reduce((shape, path) => withField(shape, path, undefined), site.shape),
    flows: [],
  };
};

/** The value without the fields at which the tree's paths end. */
export function without(value: unknown, { members, path, depth }: FieldTree): unknown {
  const items = members.get(EACH);
  if (items && Array.isArray(value)) return mapItems(value, (item) => without(item, items));
  if (!isJsonObject(value) || (items && members.size === 1)) return passOver(value, path, depth);
  const kept: Record<string, unknown> = {};
  let isChanged = false;
  for (const key of Object.keys(value)) {
    const tree = members.get(key);
    const member = tree === undefined ? value[key] : isLeaf(tree) ? undefined : without(value[key], tree);
    isChanged ||= member !== value[key];
    if (member !== undefined) setOwn(kept, key, member);
  }
  return isChanged ? kept : value;
}
