import type { Alert } from "../alert.js";
import { BUDGET_ALERTS } from "./budget.js";
import { QUALITY_ALERTS } from "./quality.js";
import { ROUTE_ALERTS } from "./route.js";

/** Every alert. A new one also needs a case in test/alerts and an entry in docs/runbook.md. */
export const ALERTS: readonly Alert[] = [...QUALITY_ALERTS, ...BUDGET_ALERTS, ...ROUTE_ALERTS];
