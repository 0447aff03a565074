// weir.yaml for a command that runs no routes, which may then be left out.

import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { type Document, parseDocument } from "../document/document.js";
import { LoadError } from "../errors/load-error.js";
import { locateStore } from "../store/address.js";
import { storeOptions } from "../store/options.js";
import { fileError } from "../transport/file/file-error.js";
import { Checker } from "./checker.js";
import type { Override } from "./config.js";
import { configFile } from "./config-file.js";
import { type Environment, substituteVariables } from "./variables.js";

const settingsFile = configFile.extend({ routes: z.unknown().optional(), store: storeOptions.prefault({}) });

export type Settings = Pick<
  z.output<typeof settingsFile>,
  "http" | "log" | "limits" | "extensions" | "store"
>;

export async function loadSettings(path: string, env: Environment, override?: Override): Promise<Settings> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const document = parseDocument(bytes, path, "invalid_config");
  const { value, problems } = substituteVariables(document, env, dirname(path));
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  const given = value ?? {};
  override?.(given);
  return checkSettings(given, document, dirname(path));
}

/** Throws a LoadError. */
export function checkSettings(value: unknown, document: Document, folder: string): Settings {
  const checker = new Checker(document);
  const checked = checker.check(settingsFile, value, []);
  checker.refuseIfAny();
  const { http, log, limits, extensions, store } = checked as Settings;
  return {
    ...{ http, log, limits, extensions: extensions && resolve(folder, extensions) },
    store: { ...store, address: locateStore(store.address, folder) },
  };
}
