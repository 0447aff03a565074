import { compileContract } from "../../../contract/compile-contract.js";
import type { CompiledContract } from "../../../contract/compiled-contract.js";
import { deprecatedFieldsOf } from "../../../contract/deprecated-fields.js";
import { ENGINE } from "../../../contract/dialects/odcs/checks.js";
import { type Reading, readContracts } from "../../../contract/read-contract.js";
import { documentOf } from "../../../document/document.js";
import { valueAt } from "../../../document/value-at.js";
import { compileRule, RuleError } from "../../../rules/index.js";
import { isJsonObject } from "../../../value/json-value.js";
import { quote } from "../../../value/text.js";
import type { Losses } from "../../losses.js";
import { everySchema } from "../../model/model.js";
import { type Exporter, headerOf, structureBesideRules } from "../exporter.js";
import { declareThresholds, duplicatesCheckOf, serviceLevelsOf } from "./promises.js";
import { PropertyWriter } from "./properties.js";
import { yamlLines } from "./yaml-text.js";

const STANDARD = { apiVersion: "v3.1.0", kind: "DataContract" };

const unlessEmpty = <T>(items: readonly T[] | undefined) => (items?.length ? items : undefined);

export const odcs: Exporter = (contract, context) => {
  const { losses } = context;
  const { definition, name, version, status } = contract;
  const { description, owner, stewards, domain, tags, documentation } = definition.governance;
  const model = structureBesideRules(contract, context, false);
  const properties = new PropertyWriter(model, losses).root();
  const checks = [
    ...ruleChecks(contract, readAgain(properties, losses), losses),
    ...duplicatesCheckOf(definition),
  ];

  for (const { at, format, notes } of everySchema(model)) {
    if (!format && definition.rules.length > 0 && /^(date|timestamp-)/.test(notes?.format ?? ""))
      losses.add("that rules read a field as a time, where its format is not checked", at);
  }
  for (const { label } of deprecatedFieldsOf(contract.shape)) losses.add("that a field is deprecated", label);
  if (definition.wire) losses.add(`the encoding as ${definition.wire.format}: this describes decoded values`);
  if (contract.shape.pii) losses.add("pii on the whole message");
  declareThresholds(definition.quality, losses);

  const members = unlessEmpty(stewards?.map((steward) => ({ username: steward.name, role: "steward" })));
  const document = {
    ...STANDARD,
    id: valueAt(definition.custom, ["x-odcs", "id"])?.toString() ?? name,
    name: valueAt(definition.custom, ["x-odcs", "name"])?.toString() ?? name,
    version,
    status,
    domain,
    tags: unlessEmpty(tags),
    description: description === undefined ? undefined : { purpose: description },
    authoritativeDefinitions: unlessEmpty(documentation?.map((url) => ({ url, type: "businessDefinition" }))),
    team: (owner ?? members) && { name: owner?.team, members },
    support: owner?.contact === undefined ? undefined : [{ channel: owner.contact }],
    schema: [{ name, logicalType: "object", properties, quality: unlessEmpty(checks) }],
    slaProperties: unlessEmpty(serviceLevelsOf(definition)),
  };
  return `${[...headerOf(contract, losses).map((line) => `# ${line}`), ...yamlLines(document)].join("\n")}\n`;
};

/** The properties as they are read again. Whatever gets a warning then, such as a huge enum, is lost. */
function readAgain(properties: unknown, losses: Losses): Reading | undefined {
  const value = withoutGaps({ ...STANDARD, schema: [{ name: "export", properties }] });
  const [reading] = readContracts({ document: documentOf(value, "the export"), uri: "file:///export.yaml" });
  for (const { message } of properties ? (reading?.warnings ?? []) : [])
    losses.add(`once loaded, ${message}`);
  return reading;
}

function withoutGaps(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutGaps);
  if (!isJsonObject(value)) return value;
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(entries.map(([key, member]) => [key, withoutGaps(member)]));
}

/** ODCS's own SQL checks are queries in a server's dialect, so rules are written for the engine that runs them. */
function ruleChecks(
  { definition }: CompiledContract,
  reading: Reading | undefined,
  losses: Losses,
): object[] {
  if (!reading || definition.rules.length === 0) return [];
  const { shape } = compileContract(reading, { documents: new Map(), missing: new Map() });
  return definition.rules.flatMap((rule) => {
    const { name, description, severity, ...implementation } = rule;
    try {
      compileRule(rule, shape, { now: Date.now });
    } catch (error) {
      if (!(error instanceof RuleError)) throw error;
      losses.add(`the rule ${quote(name)}, which reads what is not expressed`);
      return [];
    }
    return { name, description, severity, type: "custom", engine: ENGINE, implementation };
  });
}
