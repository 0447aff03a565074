import { existsSync } from "node:fs";
import { join } from "node:path";

/** The folder's configuration, under one of its usual names. */
export const configFileIn = (folder: string): string | undefined =>
  ["weir.yaml", "weir.yml"].map((name) => join(folder, name)).find(existsSync);
