// weir.yaml for a command that runs no routes, which may then be left out.

import { dirname, resolve } from "node:path";
import type { z } from "zod";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { locateStore } from "../store/address.js";
import { storeOptions } from "../store/options.js";
import { Checker } from "./checker.js";
import { type Config, locateConcepts, type Override } from "./config.js";
import { configFile } from "./config-file.js";
import { fillIn, readConfigFile } from "./read-file.js";
import type { Environment } from "./variables.js";

const settingsFile = configFile.extend({ store: storeOptions.prefault({}) });

export type Settings = Pick<
  z.output<typeof settingsFile>,
  "http" | "log" | "limits" | "extensions" | "store"
> &
  Pick<Config, "concepts"> & { readonly hasPipelines?: boolean };

export async function loadSettings(path: string, env: Environment, override?: Override): Promise<Settings> {
  const { document } = await readConfigFile(path);
  const { value } = fillIn(document, env, ["routes"], true);
  const given = value ?? {};
  override?.(given);
  const hasPipelines = valueAt(document.value, ["pipelines"]) !== undefined;
  return { ...checkSettings(given, document, dirname(path)), hasPipelines };
}

/** Throws a LoadError. */
export function checkSettings(value: unknown, document: Document, folder: string): Settings {
  const checker = new Checker(document);
  const checked = checker.check(settingsFile, value, []);
  checker.refuseIfAny();
  const { http, log, limits, extensions, store, concepts } = checked as z.output<typeof settingsFile>;
  return {
    ...{ http, log, limits, extensions: extensions && resolve(folder, extensions) },
    concepts: locateConcepts(concepts, folder),
    store: { ...store, address: locateStore(store.address, folder) },
  };
}
