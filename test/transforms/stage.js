// A route from a weir.yaml, in this process, between fake ports.

import { checkConfig } from "../../src/config/config.js";
import { judgesFor, loadContracts } from "../../src/config/judges.js";
import { parseDocument } from "../../src/document/document.js";
import { readLetter } from "../../src/repair/letter.js";
import { Viewer } from "../../src/repair/viewer.js";
import { NO_EVENTS } from "../../src/telemetry/events.js";
import { Log } from "../../src/telemetry/log.js";
import { Telemetry } from "../../src/telemetry/telemetry.js";
import { fakeSource, startRoute } from "../route/fake-ports.js";
import { folderWith, sumOf } from "../weir.js";

const HEAD = "kafka: { brokers: 127.0.0.1:1 }\nroutes:\n  - name: r\n    from: kafka:a\n    dlq: kafka:c\n";

export const contract = (name, properties, more = {}) => ({
  name,
  version: "1.0.0",
  schema: { type: "object", properties },
  ...more,
});

/** `route` is the YAML of the route's other keys, whose first line is line 6; or those keys themselves. */
export async function load(route, { contracts = [], files = {}, params, sections = "" } = {}) {
  const named = contracts.map((each, index) => [`contracts/${index}.json`, each]);
  const folder = folderWith({ ...files, ...Object.fromEntries(named) });
  const text = `${HEAD}${typeof route === "string" ? route.replace(/^/gm, "    ") : ""}\n${sections}`;
  const document = parseDocument(text, "weir.yaml", "invalid_config");
  const [written] = document.value.routes;
  Object.assign(written, { to: "kafka:b" }, typeof route === "string" ? {} : route);
  const config = checkConfig(document.value, document, folder.path);
  if (params) config.routes[0].wiring.context.params = params;
  const catalog = await loadContracts(config);
  const judge = judgesFor(config, catalog, Date.now()).get("r");
  return { folder, config, catalog, judge };
}

export const refusalOf = (route, options) =>
  load(route, options).then(
    () => "it loaded",
    (error) => error.message,
  );

/** Runs messages, or their texts, through the route to its end. */
export async function run(route, messages, { to, format, source = fakeSource(messages), ...options } = {}) {
  const { config, catalog, judge } = await load(route, options);
  const logs = [];
  const telemetry = new Telemetry(new Log("info", Date.now, { write: (line) => logs.push(line) }), Date.now);
  const started = await startRoute(source, {
    judge,
    to,
    format,
    untilIdle: true,
    events: eventsOf(telemetry),
  });
  const ending = await started.done;
  const { watches } = started.route;
  const { text: metrics } = await telemetry.render([started.route]);
  const viewer = new Viewer({ policy: config.routes[0].policy, catalog }, config.limits);
  return {
    ...{ judge, ending, source, logs, metrics, watches, route: started.route },
    kinds: source.outcomes.map(({ kind }) => kind),
    stored: started.to.stored,
    out: started.to.texts(),
    letters: () => started.dlq.letters(),
    views: () => started.dlq.stored.map((each) => viewer.view(readLetter(each))),
    metric: (name, labels) => sumOf(metrics, name, labels),
  };
}

/** Its methods as members, since they are spread. */
function eventsOf(telemetry) {
  const events = telemetry.forRoute("r", () => {});
  return Object.fromEntries(Object.keys(NO_EVENTS).map((name) => [name, events[name].bind(events)]));
}

/** What these steps make of one record's JSON: the JSON that goes out, "filtered", or the violation. */
export async function through(steps, record, options = {}) {
  const { contracts: [first] = [] } = options;
  const route = typeof steps === "string" ? `transforms: [${steps}]` : { transforms: steps };
  const named = !first
    ? route
    : typeof route === "string"
      ? `${route}\ncontract: ${first.name}`
      : { ...route, contract: first.name };
  const { judge } = await load(named, options);
  const message = { value: Buffer.from(record), key: null, headers: [], timestamp: null, ...options.message };
  const given = judge.judge(message, options.now ?? Date.now());
  const { kind, outgoing, findings } = (await given.later) ?? given;
  return kind === "invalid" ? findings[0] : kind === "filtered" ? kind : String(outgoing?.value ?? record);
}
