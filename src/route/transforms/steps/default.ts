import { update } from "../edit.js";
import { fieldValueOf } from "../field-value.js";
import { fieldToWrite } from "../named-field.js";
import type { StepOptions } from "../options.js";
import { eitherOf, shapeAt, UNKNOWN, withField } from "../record-shape.js";
import type { StepMaker } from "../step.js";

export const fillDefault: StepMaker<StepOptions["default"]> = (options, site) => {
  const fields = Object.entries(options).map(([key, given]) => {
    const path = fieldToWrite(key, site, { at: [key], atKey: true });
    return { path, value: fieldValueOf(given, path, key, site) };
  });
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
