import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { EXTENSION_KINDS, extensionFaults } from "../contract/extensions.js";
import type { Extensions } from "../enforcer/index.js";
import { LoadError } from "../errors/load-error.js";
import { messageOf } from "../errors/weir-error.js";
import { causeOf } from "./read-bytes.js";

/** Runs a module, and takes its `coercions`, `validations` and `formats`, as named exports or in its default. */
export async function loadExtensions(path: string): Promise<Extensions> {
  const refusal = (...messages: string[]): LoadError =>
    new LoadError(
      "invalid_config",
      messages.map((message) => ({ file: path, message })),
    );

  await stat(path).catch((error) => {
    throw refusal(`cannot be read: ${causeOf(error)}.`);
  });
  const exported: Record<string, unknown> = await import(pathToFileURL(path).href).catch((error) => {
    throw refusal(`this module does not load: ${messageOf(error)}`);
  });
  const offered: Record<string, unknown> = { ...Object(exported.default), ...exported };
  const kinds = EXTENSION_KINDS.filter((kind) => offered[kind] !== undefined);
  if (kinds.length === 0) throw refusal('this module must export "coercions", "validations" or "formats".');
  const extensions = Object.fromEntries(kinds.map((kind) => [kind, offered[kind]]));
  const faults = extensionFaults(extensions);
  if (faults.length > 0) throw refusal(...faults);
  return extensions as Extensions;
}
