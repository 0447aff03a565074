import type { ContractDefinition } from "../../contract/definition.js";
import { toContractChange } from "../../evolution/diff/change.js";
import { affectedConsumers } from "../../evolution/diff/consumers.js";
import type { Diff } from "../../evolution/diff/diff.js";
import { both, type Version } from "../../evolution/diff/version.js";
import { jsonText } from "../../evolution/exports/json-text.js";
import { thresholdsOf } from "../../quality/thresholds.js";
import type { Difference, Outline } from "../shapes/contracts.js";
import { limitsAmong } from "../thresholds.js";
import { fieldsOf } from "./fields.js";

export function outlineOf(version: Version): Outline {
  const { name, version: number, status, definition } = version.contract;
  const { compatibility, options, governance, examples } = definition;
  return {
    ...{ name, version: number, status, compatibility, strict: options.strict, governance },
    ...fieldsOf(version),
    rules: definition.rules.map(describeRule),
    thresholds: limitsAmong(thresholdsOf(definition)),
    examples: {
      valid: examples.valid.map((example) => jsonText(example)),
      invalid: examples.invalid.map((example) => jsonText(example)),
    },
  };
}

function describeRule({ sql, cel, ...rule }: ContractDefinition["rules"][number]): Outline["rules"][number] {
  return { ...rule, language: sql === undefined ? "cel" : "sql", expression: sql ?? cel ?? "" };
}

export function differenceOf(diff: Diff): Difference {
  const { versions, mode, compatible, bump } = diff;
  return {
    ...both((side) => ({ name: versions[side].contract.name, version: versions[side].contract.version })),
    ...{ mode, compatible, bump },
    changes: diff.changes.map((change) => {
      const witness = change.effect?.witness;
      return { ...toContractChange(change), witness: witness && jsonText(witness.value) };
    }),
    consumers: affectedConsumers(diff),
  };
}
