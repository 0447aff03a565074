import { check } from "./check.js";
import type { DefineCommand } from "./command.js";
import { concepts } from "./concepts.js";
import { demo } from "./demo.js";
import { diff } from "./diff.js";
import { dlq } from "./dlq.js";
import { doctor } from "./doctor.js";
import { exportCommand } from "./export.js";
import { impact } from "./impact.js";
import { infer } from "./infer.js";
import { init } from "./init.js";
import { pin } from "./pin.js";
import { route } from "./route.js";
import { run } from "./run.js";
import { serve } from "./serve.js";
import { store } from "./store.js";
import { validate } from "./validate.js";

export const COMMANDS: readonly DefineCommand[] = [
  init,
  run,
  demo,
  serve,
  validate,
  check,
  diff,
  concepts,
  pin,
  impact,
  infer,
  exportCommand,
  dlq,
  doctor,
  route,
  store,
];
