import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { Extensions } from "../../enforcer/index.js";
import { Losses } from "../losses.js";
import type { Exporter } from "./exporter.js";

/** Every kind of export. A new one is a file and an entry here. */
const EXPORTERS = {
  "json-schema": async () => (await import("./json-schema.js")).jsonSchema,
  zod: async () => (await import("./zod/index.js")).zod,
  typescript: async () => (await import("./typescript.js")).typescript,
  odcs: async () => (await import("./odcs/index.js")).odcs,
  sql: async () => (await import("./sql/index.js")).sql,
  markdown: async () => (await import("./markdown/index.js")).markdown,
  "prometheus-rules": async () => (await import("./prometheus-rules.js")).prometheusRules,
} satisfies Record<string, () => Promise<Exporter>>;

export type ExportKind = keyof typeof EXPORTERS;
export const EXPORT_KINDS = Object.keys(EXPORTERS) as readonly ExportKind[];

export async function exportContract(
  contract: CompiledContract,
  kind: ExportKind,
  extensions?: Extensions,
): Promise<{ text: string; losses: string[] }> {
  const losses = new Losses();
  const text = (await EXPORTERS[kind]())(contract, { extensions, losses });
  return { text, losses: losses.lines };
}
