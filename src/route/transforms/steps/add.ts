import { update } from "../edit.js";
import { fieldValuesOf } from "../field-value.js";
import type { StepOptions } from "../options.js";
import { withField } from "../record-shape.js";
import type { StepMaker } from "../step.js";

/** Every expression reads the record as it came to the step, as the columns of a SELECT do. */
export const add: StepMaker<StepOptions["add"]> = (options, site) => {
  const fields = fieldValuesOf(options, site);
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
