import type { EndpointGroup } from "../endpoint.js";
import { audit } from "./audit.js";
import { contracts } from "./contracts.js";
import { deadLetters } from "./dead-letters.js";
import { lineage } from "./lineage.js";
import { pipelineDeadLetters } from "./pipeline-dead-letters.js";
import { pipelines } from "./pipelines.js";
import { publishing } from "./publishing.js";
import { quality } from "./quality.js";
import { routes } from "./routes.js";
import { runs } from "./runs.js";
import { semantic } from "./semantic.js";
import { session } from "./session.js";
import { validation } from "./validation.js";

export const GROUPS: readonly EndpointGroup[] = [
  session,
  contracts,
  publishing,
  lineage,
  semantic,
  validation,
  routes,
  deadLetters,
  quality,
  pipelines,
  pipelineDeadLetters,
  runs,
  audit,
];
