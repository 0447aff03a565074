import { assembleDocument } from "../../../document/assembled-document.js";
import { valueAt } from "../../../document/value-at.js";
import { didYouMean } from "../../../errors/suggest.js";
import { isJsonObject } from "../../../value/json-value.js";
import { quote } from "../../../value/text.js";
import { percentDecoded, toName, writtenAt } from "../../identity.js";
import { refusal } from "../../refusal.js";
import type { ContractSource, Dialect, Translation } from "../dialect.js";
import { foreignVersion } from "../schema-contract.js";
import { readChecks } from "./checks.js";
import { Draft, given, type Json } from "./draft.js";
import { readDuplicates } from "./duplicates.js";
import { type OdcsFile, odcsFile, schemaObject } from "./format.js";
import { readGovernance } from "./governance.js";
import { objectSchema } from "./properties.js";
import { settleRules } from "./rules.js";
import { readServiceLevels } from "./service-levels.js";

const MOST_NAMES_SHOWN = 10;

export const isOdcs = (value: unknown): value is Json =>
  isJsonObject(value) && value.kind === "DataContract" && "apiVersion" in value;

/** The Open Data Contract Standard. Each schema object is a contract, and `FILE#NAME` picks one. */
export const odcs: Dialect = {
  holds: "schemas",
  recognises: isOdcs,
  translate(_value, source) {
    const { document, pointer } = source;
    if (!/^v?3(\.|$)/.test(writtenAt(document, ["apiVersion"]) ?? "")) {
      throw refusal(document.problemAt(["apiVersion"], "apiVersion must be of ODCS 3, such as v3.1.0."));
    }
    const whole = new Draft(document);
    const file = whole.read(odcsFile, []);
    if (!file) throw refusal(whole.problems);
    const indexes = pointer === undefined ? [...(file.schema ?? []).keys()] : [indexOf(pointer, source)];
    const drafts = (indexes.length > 0 ? indexes : [undefined]).map((index) => {
      const draft = new Draft(document);
      return { draft, translation: translate(file, index, draft, source) };
    });
    const problems = drafts.flatMap(({ draft }) => draft.problems);
    if (problems.length > 0) throw refusal(problems);
    return drafts.map(({ translation }) => translation);
  },
};

function namesOf({ document }: ContractSource, key = "name"): string[] {
  const objects = valueAt(document.value, ["schema"]);
  return Array.isArray(objects) ? objects.map((_, at) => writtenAt(document, ["schema", at, key]) ?? "") : [];
}

/** The objects that `#NAME` may pick, as a sentence. */
export function choicesIn(source: ContractSource): string {
  const names = namesOf(source);
  const more = names.length > MOST_NAMES_SHOWN ? ` and ${names.length - MOST_NAMES_SHOWN} more` : "";
  return `It has ${names.slice(0, MOST_NAMES_SHOWN).map(quote).join(", ") || "none"}${more}.`;
}

function indexOf(pointer: string, source: ContractSource): number {
  const wanted = percentDecoded(pointer.replace(/^\//, ""));
  const names = namesOf(source);
  const index = [names, names.map(toName), namesOf(source, "physicalName")]
    .map((spellings) => spellings.indexOf(wanted))
    .find((found) => found >= 0);
  if (index !== undefined) return index;
  const hint = didYouMean(wanted, names) || ` ${choicesIn(source)}`;
  throw refusal(source.document.problemAt(["schema"], `the schema has no object ${quote(wanted)}.${hint}`));
}

function translate(
  file: OdcsFile,
  index: number | undefined,
  draft: Draft,
  source: ContractSource,
): Translation {
  const path = index === undefined ? ["schema"] : ["schema", index];
  const object = index === undefined ? undefined : draft.read(schemaObject, path);
  draft.trace(["schema"], path);
  const schema = object ? objectSchema({ path, steps: [] }, object.properties, draft) : {};
  if (!object) draft.warn(path, "this contract has no schema, so every message passes.");
  else if (!object.properties?.length)
    draft.warn(path, `${quote(object.name)} has no properties, so every object passes.`);
  if (object) readChecks(object, path, draft);

  const { version, warnings } = foreignVersion(source, ["version"]);
  const { inWords, sunset, ...thresholds } = readServiceLevels(file, object, draft);
  const quality = given({ ...thresholds, duplicates: readDuplicates(draft) });
  const contract = given({
    name: toName(object?.name ?? file.name ?? file.id ?? "") || undefined,
    version,
    sunset,
    ...readGovernance(file, object, draft),
    service_levels: inWords,
    schema,
    rules: draft.problems.length > 0 ? [] : settleRules(draft, schema),
    quality: Object.keys(quality).length > 0 ? quality : undefined,
    "x-odcs": given({ id: file.id, name: file.name }),
  });
  return {
    document: assembleDocument(source.document, contract, draft.origins),
    uri: source.uri,
    unknownKeywords: "refuse",
    warnings: [...warnings, ...draft.warnings],
  };
}
