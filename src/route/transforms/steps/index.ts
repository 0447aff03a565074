import type { StepKind, StepOptions } from "../options.js";
import type { StepMaker } from "../step.js";
import { add } from "./add.js";
import { convert } from "./convert.js";
import { fillDefault } from "./default.js";
import { drop } from "./drop.js";
import { filter } from "./filter.js";
import { callFunction } from "./function.js";
import { rename } from "./rename.js";
import { select } from "./select.js";

export const STEPS: { readonly [Kind in StepKind]: StepMaker<StepOptions[Kind]> } = {
  rename,
  add,
  default: fillDefault,
  convert,
  filter,
  select,
  drop,
  function: callFunction,
};
