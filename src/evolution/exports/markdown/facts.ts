import type { ContractDefinition } from "../../../contract/definition.js";
import type { Governance } from "../../../contract/format/governance.js";
import { stringifyJson } from "../../../value/stringify.js";
import { code, linkOrText, table, text } from "./text.js";

type Party = NonNullable<Governance["consumers"]>[number];

const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 };
const DURATIONS = ["window", "max_silence", "max_age", "cool_down"];

const words = (list: readonly string[] | undefined): string | undefined => list?.map(text).join(", ");
const fields = (list: readonly string[] | undefined): string => (list ?? []).map(code).join(", ");

function party({ name, team, contact, repository, fields: read }: Party): string {
  const details = [team, contact, repository].flatMap((detail) => (detail ? linkOrText(detail) : []));
  if (read?.length) details.push(`reads ${fields(read)}`);
  return details.length === 0 ? text(name) : `${text(name)} (${details.join(", ")})`;
}

export function overview({
  status,
  sunset,
  compatibility,
  governance,
  options,
  custom,
}: ContractDefinition): string {
  const { owner, lineage, domain } = governance;
  const rows: [string, string | false | undefined][] = [
    ["Status", status],
    ["Sunset", sunset],
    ["Compatibility", compatibility],
    ["Owner", owner && party({ name: owner.team, contact: owner.contact })],
    ["Stewards", governance.stewards?.map(party).join(", ")],
    ["Producers", governance.producers?.map(party).join(", ")],
    ["Consumers", governance.consumers?.map(party).join(", ")],
    ["Domain", domain && text(domain)],
    ["Tags", words(governance.tags)],
    ["Sources", words(lineage?.sources)],
    ["Jobs", words(lineage?.jobs)],
    ["Destinations", words(lineage?.destinations)],
    ["Documentation", governance.documentation?.map(linkOrText).join(", ")],
    ["Unknown keys", options.strict && "refused, at any depth"],
    ["Duplicate keys", options.duplicate_keys === "reject" && "refused"],
    ["Formats", options.formats === "annotate" && "not checked"],
    ["Defaults", options.defaults === "apply" && "filled in"],
    ...Object.entries(custom).map(([key, value]): [string, string] => [
      code(key),
      code(stringifyJson(value)),
    ]),
  ];
  return table(
    ["Fact", "Value"],
    rows.flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
}

export const rules = (definition: ContractDefinition): string =>
  table(
    ["Rule", "Language", "Must hold", "Severity", "Share that must pass", "Description"],
    definition.rules.map(({ name, sql, cel, severity, mostly, description = "" }) => [
      code(name),
      sql === undefined ? "CEL" : "SQL",
      code((sql ?? cel ?? "").trim()),
      severity,
      String(mostly ?? ""),
      text(description),
    ]),
  );

export const states = ({ lifecycle }: ContractDefinition): string =>
  table(
    [
      lifecycle?.state_field ? `State in ${code(lifecycle.state_field)}` : "State",
      "Also required",
      "Optional",
    ],
    Object.entries(lifecycle?.states ?? {}).map(([name, state]) => [
      code(name),
      fields(state?.required),
      fields(state?.optional),
    ]),
  );

export const serviceLevels = ({ governance }: ContractDefinition): string =>
  table(
    ["Service level", "Promise"],
    Object.entries(governance.service_levels ?? {}).map(([name, promise]) => [
      text(name),
      text(String(promise)),
    ]),
  );

export const thresholds = ({ quality }: ContractDefinition): string =>
  table(["Setting", "Value"], settingsIn(quality ?? {}, ""));

function settingsIn(settings: object, prefix: string): string[][] {
  return Object.entries(settings).flatMap(([name, value]: [string, unknown]) => {
    const key = code(prefix + name);
    if (Array.isArray(value)) return [[key, fields(value)]];
    if (typeof value === "object") return settingsIn(value ?? {}, `${prefix}${name}.`);
    const isDuration = DURATIONS.includes(name) || prefix === "latency.";
    return [[key, isDuration ? duration(Number(value)) : linkOrText(String(value))]];
  });
}

function duration(milliseconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, size]) => milliseconds % size === 0) ?? ["ms", 1];
  return `${milliseconds / size}${unit}`;
}
