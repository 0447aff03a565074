import { FAULTS } from "./faults/index.js";
import { ROUTES } from "./routes.js";

const DEFAULT_SIZE = { lanes: 6, bytes: 100 };

/** The trials to run, as `{ fault, route, size }`. With no names, all that the length of the run has. */
export function plan({ short = false, faults = [], routes = [] }) {
  checkNames("fault", faults, FAULTS);
  checkNames("route", routes, ROUTES);
  const isChosen = (names, { name }) => names.length === 0 || names.includes(name);
  const trials = FAULTS.filter((fault) => isChosen(faults, fault)).flatMap((fault) => {
    // A short run leaves some trials out, but none that is asked for by name.
    const names = short && faults.length + routes.length === 0 ? fault.shortRoutes : fault.routes;
    return ROUTES.filter((route) => names.includes(route.name) && isChosen(routes, route)).map((route) => ({
      fault,
      route,
      size: {
        ...DEFAULT_SIZE,
        perSecond: Math.min(route.from.perSecond, route.to.perSecond),
        ...fault.size({ short, route }),
      },
    }));
  });
  if (trials.length === 0) throw new Error("none of these faults runs on these routes");
  return trials;
}

function checkNames(kind, names, table) {
  const known = table.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`there is no ${kind} "${unknown}". Choose from ${known.join(", ")}`);
}
