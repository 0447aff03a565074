import { check } from "./check.js";
import type { DefineCommand } from "./command.js";
import { demo } from "./demo.js";
import { diff } from "./diff.js";
import { dlq } from "./dlq.js";
import { doctor } from "./doctor.js";
import { exportCommand } from "./export.js";
import { route } from "./route.js";
import { run } from "./run.js";
import { validate } from "./validate.js";

export const COMMANDS: readonly DefineCommand[] = [
  run,
  demo,
  validate,
  check,
  diff,
  exportCommand,
  dlq,
  doctor,
  route,
];
