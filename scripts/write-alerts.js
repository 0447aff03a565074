// Writes the Prometheus rules, the dashboard and Grafana's alert, from the alerts in dist/.
import { writeFileSync } from "node:fs";
import { generatedFiles } from "./alerts/files.js";

for (const [path, text] of Object.entries(generatedFiles())) {
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
  console.log(path);
}
