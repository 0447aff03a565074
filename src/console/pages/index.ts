import type { FunctionComponent } from "preact";
import type { Location } from "../shell/location.js";
import { ApiPage } from "./api/page.js";
import { AuditPage } from "./audit/page.js";
import { ConceptsPage } from "./concepts/page.js";
import { ContractsPage } from "./contracts/page.js";
import { DeadLettersPage } from "./dead-letters/page.js";
import { EditorPage } from "./editor/page.js";
import { LineagePage } from "./lineage/page.js";
import { OverviewPage } from "./overview/page.js";
import { PipelinesPage } from "./pipelines/page.js";
import { PlaygroundPage } from "./playground/page.js";
import { QualityPage } from "./quality/page.js";
import { RunsPage } from "./runs/page.js";
import { ViolationsPage } from "./violations/page.js";

interface Page {
  /** The first step of its address. */
  readonly path: string;
  readonly title: string;
  readonly group: "Traffic" | "Pipelines" | "Contracts" | "Server";
  readonly View: FunctionComponent<Location>;
}

/** In the order of the menu. */
export const PAGES: readonly Page[] = [
  { path: "", title: "Overview", group: "Traffic", View: OverviewPage },
  { path: "dead-letters", title: "Dead letters", group: "Traffic", View: DeadLettersPage },
  { path: "quality", title: "Quality", group: "Traffic", View: QualityPage },
  { path: "violations", title: "Violations", group: "Traffic", View: ViolationsPage },
  { path: "pipelines", title: "Pipelines", group: "Pipelines", View: PipelinesPage },
  { path: "runs", title: "Runs", group: "Pipelines", View: RunsPage },
  { path: "contracts", title: "Contracts", group: "Contracts", View: ContractsPage },
  { path: "concepts", title: "Concepts", group: "Contracts", View: ConceptsPage },
  { path: "lineage", title: "Lineage", group: "Contracts", View: LineagePage },
  { path: "editor", title: "Editor", group: "Contracts", View: EditorPage },
  { path: "playground", title: "Playground", group: "Contracts", View: PlaygroundPage },
  { path: "audit", title: "Audit log", group: "Server", View: AuditPage },
  { path: "api", title: "API", group: "Server", View: ApiPage },
];
