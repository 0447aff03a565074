import { type EndpointGroup, endpoint } from "../endpoint.js";
import { NO_STORE } from "../services.js";
import { session as answer } from "../shapes/session.js";

const me = endpoint({
  id: "getSession",
  method: "GET",
  path: "/me",
  summary: "Who the caller is, and what it may do",
  role: "read",
  answer,
  handle({ caller }, { host, routes, version }) {
    const { name, role, team = null } = caller;
    const writes = role === "write";
    const cannotPublish = host.store ? (writes ? null : `the token ${name} may only read`) : NO_STORE;
    return {
      ...{ name, role, team, cannotPublish },
      can: { publish: cannotPublish === null, steer: writes, replay: writes },
      server: { version, routes: routes.all(caller).length, keepsHistory: host.store !== undefined },
    };
  },
});

export const session: EndpointGroup = { name: "session", endpoints: [me] };
