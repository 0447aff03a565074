/**
 * The target labels that tell one deployment of Weir from another. Grouping by a label that no series has
 * is harmless, so the same rules fit Kubernetes and a plain scrape job.
 */
export const DEPLOYMENT = ["cluster", "namespace", "job"] as const;
export const ROUTE = [...DEPLOYMENT, "route"] as const;
export const CONTRACT = [...ROUTE, "contract"] as const;
export const RULE = [...CONTRACT, "rule"] as const;

/** What an alert takes from `weir_quality_info`. Not `version`: a new one must not restart the alert. */
export const OWNER = ["team", "contact", "severity", "runbook_url", "mode"] as const;
