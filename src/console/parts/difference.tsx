import type { Difference } from "../../api/shapes/contracts.js";
import { counted } from "../text/figures.js";
import { indentJson } from "../text/indent-json.js";
import { Badge } from "./badge.js";
import { Notice } from "./states.js";
import { Code } from "./values.js";

export function DifferenceView({ of }: { of: Difference }) {
  const { older, mode, compatible, bump, changes, consumers } = of;
  const broken = consumers.filter(({ breaking }) => breaking).map(({ name }) => name);
  return (
    <div class="stack">
      <Notice tone={compatible ? "good" : "bad"}>
        <strong>
          {compatible ? "Compatible" : "Not compatible"} with {older.version}
        </strong>{" "}
        ({mode}). {counted(changes.length, "change")}
        {bump === "none" ? "." : `: a ${bump} version.`}
        {broken.length > 0 && ` Consumers at risk: ${broken.join(", ")}.`}
      </Notice>
      <ul class="entries">
        {changes.map(({ path, message, breaking, witness }) => (
          <li key={`${path} ${message}`}>
            <div class="row">
              <Badge tone={breaking ? "bad" : "good"}>{breaking ? "breaking" : "safe"}</Badge>
              <code>{path}</code>
            </div>
            <p>{message}</p>
            {witness !== undefined && (
              <>
                <p class="muted small">Witness: only one of the two versions accepts this message.</p>
                <Code label={`Witness for ${path}`} text={indentJson(witness)} />
              </>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
