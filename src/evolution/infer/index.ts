import { childPath, ROOT_PATH } from "../../value/path.js";
import type { Profile } from "./profile.js";
import { type Sketch, sketchOf } from "./sketch.js";
import { schemaLines, yamlText } from "./write.js";

export { Profile } from "./profile.js";
export { yamlText } from "./write.js";

export interface Draft {
  /** The contract, as YAML. It accepts every sample. */
  readonly text: string;
  /** The paths that it marks `pii`. */
  readonly personal: readonly string[];
}

/** The profile must have a sample, and takes no more afterwards. */
export function draftContract(profile: Profile, name: string, status: "draft" | "active" = "draft"): Draft {
  const sketch = sketchOf(profile);
  const { seen } = profile.root;
  const lines = [
    `# Inferred from ${seen.toLocaleString("en-US")} sample${seen === 1 ? "" : "s"}. Review what is required, each enum, and what is marked pii.`,
    "weir: 1",
    `name: ${yamlText(name)}`,
    "version: 1.0.0",
    status === "draft" ? "status: draft # routes use it once it is active" : "status: active",
    ...schemaLines("schema", sketch),
  ];
  return { text: `${lines.join("\n")}\n`, personal: personalPaths(sketch, ROOT_PATH) };
}

function personalPaths({ pii, hasPiiKeys, fields, others, items }: Sketch, path: string): string[] {
  if (pii) return [path];
  const prefix = path === ROOT_PATH ? "" : path;
  const anyKey = prefix === "" ? "*" : `${prefix}.*`;
  return [
    ...fields.flatMap(([name, field]) => personalPaths(field, childPath(path, name))),
    ...(hasPiiKeys ? [anyKey] : others ? personalPaths(others, anyKey) : []),
    ...(items ? personalPaths(items, `${prefix}[]`) : []),
  ];
}
