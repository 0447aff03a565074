import { assembleDocument, type Origin } from "../../../document/assembled-document.js";
import type { Document } from "../../../document/document.js";
import { valueAt } from "../../../document/value-at.js";
import { didYouMean } from "../../../errors/suggest.js";
import { isJsonObject } from "../../../value/json-value.js";
import { schemaAsMeant } from "../../as-meant.js";
import { identityInPath, toName } from "../../identity.js";
import { refusal } from "../../refusal.js";
import type { Dialect } from "../dialect.js";
import { foreignVersion } from "../schema-contract.js";
import { readFieldRules } from "./field-rules.js";
import { piiFields, readMetadata } from "./metadata.js";
import { mergeSchema } from "./schema.js";

const SECTIONS = ["json_schema", "coercion_rules", "validation_rules"];
const OLDER_SECTIONS = ["metadata", "ownership", "governance_rules", "versions"];
/** Read as PyCharter's, a contract with these would not be enforced as its author meant. */
const WEIR_KEYS = ["weir", "fields", "rules", "strict"];

export const pyCharter: Dialect = {
  holds: "contracts",
  recognises(value, { pointer }) {
    if (pointer !== undefined || WEIR_KEYS.some((key) => key in value)) return false;
    if (value.kind === "DataContract" || SECTIONS.some((section) => section in value)) return true;
    return (
      isJsonObject(value.schema) && !("name" in value) && OLDER_SECTIONS.some((section) => section in value)
    );
  },
  translate(value, source) {
    const { document, uri } = source;
    const body = isJsonObject(value.spec) ? ["spec"] : [];
    refuseMisspeltSections(document, body);
    const has = (path: readonly string[]): boolean => (valueAt(value, path) ?? undefined) !== undefined;
    const schemaPath = [[...body, "json_schema"], ["schema"]].find(has) ?? [];
    const written = schemaAsMeant(valueAt(value, schemaPath), document, schemaPath);
    if (!isJsonObject(written) || (schemaPath.length === 0 && !has(["properties"]))) {
      throw refusal(
        document.problemAt(schemaPath, 'a PyCharter contract needs a JSON Schema in "json_schema".'),
      );
    }

    const merged = mergeSchema(written, document, schemaPath, [
      ...readFieldRules(document, [...body, "coercion_rules"], "coercion"),
      ...readFieldRules(document, [...body, "validation_rules"], "validations"),
      ...piiFields(document),
    ]);
    const versionPaths = [["metadata", "version"], [...schemaPath, "version"], ["version"]];
    const versionPath = versionPaths.find(has) ?? [];
    const { version, warnings } = foreignVersion(source, versionPath);
    const metadata = readMetadata(document, body);
    const names = [valueAt(value, ["metadata", "name"]), identityInPath(uri).name, written.title];
    const name = names.find((candidate): candidate is string => typeof candidate === "string");
    const contract = {
      ...metadata.keys,
      name: name && toName(name),
      version,
      defaults: "apply",
      schema: merged.schema,
    };
    const origins = [
      ...metadata.origins,
      ...merged.origins,
      { at: ["version"], document, path: versionPath },
    ];
    return [
      {
        document: assembleDocument(document, contract, origins),
        uri,
        unknownKeywords: "annotate",
        warnings: [...warnings, ...merged.warnings, ...metadata.warnings],
      },
    ];
  },
};

/** Sections that Weir has no use for are passed over, but a slip would switch rules off in silence. */
function refuseMisspeltSections(document: Document, body: readonly string[]): void {
  const problems = Object.keys(valueAt(document.value, body) ?? {}).flatMap((key) => {
    const hint = SECTIONS.includes(key) ? "" : didYouMean(key, SECTIONS);
    const message = `unknown key ${JSON.stringify(key)}.${hint}`;
    return hint ? document.problemAt([...body, key], message, { atKey: true }) : [];
  });
  if (problems.length > 0) throw refusal(problems);
}

const FOLDER_FILE = /^(schema|json_schema|coercion_rules|validation_rules|metadata)\.(?:ya?ml|json)$/;

/** Of a folder's file names, those that make up one PyCharter contract, by section, the schema's first. */
export function pyCharterFiles(names: readonly string[]): Map<string, string> | undefined {
  const files = new Map<string, string>();
  for (const name of names) {
    const section = FOLDER_FILE.exec(name)?.[1];
    if (section) files.set(section === "schema" ? "json_schema" : section, name);
  }
  const schema = files.get("json_schema");
  return schema && files.size > 1 ? new Map([["json_schema", schema], ...files]) : undefined;
}

/** Those files as the one document that they could have been. */
export function joinPyCharterFiles(main: Document, sections: ReadonlyMap<string, Document>): Document {
  const value = Object.fromEntries([...sections].map(([section, { value }]) => [section, value]));
  const origins = [...sections].map(([section, document]): Origin => ({ at: [section], document, path: [] }));
  return assembleDocument(main, value, origins);
}
