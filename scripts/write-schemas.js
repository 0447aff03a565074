// Writes the JSON Schemas for editors, and the reference of weir.yaml, from the descriptions in dist/.
import { writeFileSync } from "node:fs";
import { generatedFiles } from "./schemas/files.js";

for (const [path, text] of Object.entries(generatedFiles())) {
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
  console.log(path);
}
