import { update } from "../edit.js";
import { fieldValueOf } from "../field-value.js";
import { fieldToWrite } from "../named-field.js";
import type { StepOptions } from "../options.js";
import { withField } from "../record-shape.js";
import type { StepMaker } from "../step.js";

/** Every expression reads the record as it came to the step, as the columns of a SELECT do. */
export const add: StepMaker<StepOptions["add"]> = (options, site) => {
  const fields = Object.entries(options).map(([key, given]) => {
    const path = fieldToWrite(key, site, { at: [key], atKey: true });
    return { path, value: fieldValueOf(given, path, key, site) };
  });
  return {
    apply(record, occasion) {
      let result = record;
      for (const { path, value } of fields) {
        const computed = value.of(record, occasion);
        result = update(result, path, () => computed);
      }
      return result;
    },
    shape: fields.reduce((shape, { path, value }) => withField(shape, path, value.shape), site.shape),
    flows: fields.flatMap(({ value }) => value.flows),
  };
};
