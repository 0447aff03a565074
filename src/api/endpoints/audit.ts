import { type EndpointGroup, endpoint } from "../endpoint.js";
import { auditEntry } from "../shapes/audit.js";
import { narrowing, pageOf, timeOf } from "../shapes/basics.js";

const list = endpoint({
  id: "listAuditLog",
  method: "GET",
  path: "/audit",
  summary: "Who published, retired, paused or replayed what, newest first",
  role: "read",
  query: narrowing,
  answer: pageOf(auditEntry),
  refusals: ["invalid_input"],
  async handle({ query, caller }, { audit }) {
    const page = await audit.list({ ...query, team: caller.team });
    const items = page.items.map(
      ({ at, actor, action, contract = null, version = null, route = null, details = {} }) => ({
        ...{ at: timeOf(at), actor, action, contract, version, route },
        detail:
          Object.entries(details)
            .map(([key, value]) => `${key}: ${value}`)
            .join(", ") || null,
      }),
    );
    return { items, next: page.next };
  },
});

export const audit: EndpointGroup = { name: "audit", endpoints: [list] };
