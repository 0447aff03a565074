import { update } from "../edit.js";
import { fieldValuesOf } from "../field-value.js";
import type { StepOptions } from "../options.js";
import { eitherOf, shapeAt, UNKNOWN, withField } from "../record-shape.js";
import type { StepMaker } from "../step.js";

export const fillDefault: StepMaker<StepOptions["default"]> = (options, site) => {
  const fields = fieldValuesOf(options, site);
  return {
    apply(record, occasion) {
      let result = record;
      for (const { path, value } of fields) {
        let computed: unknown;
        result = update(result, path, (present) => {
          if (present !== undefined && present !== null) return present;
          if (computed === undefined) computed = value.of(record, occasion);
          return computed;
        });
      }
      return result;
    },
    shape: fields.reduce(
      (shape, { path, value }) =>
        withField(shape, path, eitherOf([shapeAt(shape, path) ?? UNKNOWN, value.shape])),
      site.shape,
    ),
    flows: fields.flatMap(({ value }) => value.flows),
  };
};
