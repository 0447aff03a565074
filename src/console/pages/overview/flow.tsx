import type { RouteReport } from "../../../api/shapes/routes.js";
import { Icon } from "../../parts/badge.js";
import { ContractLink } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { count } from "../../text/figures.js";

/** Where a route's messages come from and go, counted since the process started. */
export function Flow({ route }: { route: RouteReport }) {
  const { valid = 0, warned = 0, invalid = 0 } = route.messages;
  const total = Object.values(route.messages).reduce((sum, each) => sum + each, 0);
  const others = Object.entries(route.messages).filter(
    ([outcome, messages]) => messages > 0 && outcome !== "valid" && outcome !== "invalid",
  );
  const observes = route.mode === "observe";
  return (
    <div class="flow">
      <div class="stage">
        <p>
          <strong>{count(total)}</strong> read since the start
        </p>
        <code>{route.from}</code>
      </div>
      <div class="stage judge">
        {route.contracts.map(({ name, range, version, team, output }) => (
          <p key={`${name} ${range} ${output}`}>
            <ContractLink name={name} version={version} />{" "}
            <span class="muted small">{[range, team, output && "output"].filter(Boolean).join(" · ")}</span>
          </p>
        ))}
        <p class="muted small">
          {[
            observes ? "Observed only" : "Enforced",
            ...others.map(([outcome, each]) => `${count(each)} ${outcome}`),
          ].join(" · ")}
        </p>
      </div>
      <div class="ends">
        <div class="stage">
          <p>
            <Icon tone="good" /> <strong>{count(valid + warned)}</strong> passed
          </p>
          <code>{route.to ?? "not forwarded"}</code>
        </div>
        <div class="stage">
          <p>
            <Icon tone="bad" /> <strong>{count(invalid)}</strong> invalid
          </p>
          {route.dlq === null || observes ? (
            <code>{route.to !== null && observes ? "forwarded too" : "not kept"}</code>
          ) : (
            <a
              href={link(["dead-letters"], { route: route.name })}
              aria-label={`Dead letters in ${route.dlq}`}
            >
              <code>{route.dlq}</code>
            </a>
          )}
        </div>
      </div>
    </div>
  );
}
