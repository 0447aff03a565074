import { expressionOf } from "../field-value.js";
import type { StepOptions } from "../options.js";
import { FILTERED, type StepMaker } from "../step.js";

/** SQL's unknown does not pass, as in WHERE. */
export const filter: StepMaker<StepOptions["filter"]> = (options, site) => {
  const condition = expressionOf(options, "condition", [], [], site);
  return {
    apply: (record, occasion) =>
      occasion.isOldRow || condition.of(record, occasion) === true ? record : FILTERED,
    shape: site.shape,
    flows: [],
  };
};
