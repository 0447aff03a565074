import { configSchema } from "./config-schema.js";
import { contractSchema } from "./contract-schema.js";
import { optionsPage } from "./options-page.js";
import { schemeSchema } from "./scheme-schema.js";

const json = (schema) =>
  `${JSON.stringify({ $schema: "http://json-schema.org/draft-07/schema#", ...schema }, null, 2)}\n`;

/** Each generated file's text, by its path. */
export const generatedFiles = () => ({
  "schemas/contract.json": json(contractSchema()),
  "schemas/concepts.json": json(schemeSchema()),
  "schemas/weir.json": json(configSchema()),
  "docs/options.md": optionsPage(),
});
