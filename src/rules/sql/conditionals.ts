import { comparable, equalityOf, orderOf, unify } from "./comparison.js";
import { coerce, derive, type Expression, type Operation, type Site } from "./expression.js";
import { argument, requireCount } from "./signature.js";

/** The result is one of `options`, so it is a time if they all are. */
function oneOf(
  options: readonly Expression[],
  site: Site,
  tests: Expression[],
  pick: Expression["evaluate"],
) {
  const formats = options.filter(({ constant }) => !constant).map(({ time }) => time);
  const alike = formats.every((format) => format !== undefined && format.unit === formats[0]?.unit);
  const time = alike ? (formats.find((format) => format?.type === "timestamp") ?? formats[0]) : undefined;
  return { ...derive(argument(options, 0).type, site.at, [...options, ...tests], pick), time };
}

const everyOther = (args: readonly Expression[], first: 0 | 1): Expression[] =>
  args.slice(0, -1).filter((_, at) => at % 2 === first);

/** The arguments are pairs of a condition and a result, then the ELSE. */
export const searchedCase: Operation = (args, site) => {
  const tests = everyOther(args, 0).map((test) => coerce(test, "boolean", site.name));
  const results = unify([...everyOther(args, 1), argument(args, -1)], site);
  return oneOf(results, site, tests, () => {
    let at = 0;
    while (at < tests.length && tests[at]?.evaluate() !== true) at++;
    return argument(results, at).evaluate();
  });
};

export const simpleCase: Operation = (args, site) => {
  const branches = args.slice(1);
  const tests = comparable([argument(args, 0), ...everyOther(branches, 0)], site);
  const results = unify([...everyOther(branches, 1), argument(args, -1)], site);
  const subject = argument(tests, 0);
  const equals = equalityOf(subject);
  return oneOf(results, site, tests, () => {
    const value = subject.evaluate();
    for (let at = 1; value !== null && at < tests.length; at++) {
      const option = argument(tests, at).evaluate();
      if (option !== null && equals(value, option)) return argument(results, at - 1).evaluate();
    }
    return argument(results, -1).evaluate();
  });
};

const coalesce: Operation = (args, site) => {
  requireCount(args, site, 1, Number.POSITIVE_INFINITY);
  const options = unify(args, site);
  return oneOf(options, site, [], () => {
    for (const option of options) {
      const value = option.evaluate();
      if (value !== null) return value;
    }
    return null;
  });
};

const nullIf: Operation = (args, site) => {
  requireCount(args, site, 2);
  const inputs = comparable(args, site);
  const [subject, unwanted] = [argument(inputs, 0), argument(inputs, 1)];
  const equals = equalityOf(subject);
  return oneOf([subject], site, [unwanted], () => {
    const value = subject.evaluate();
    const other = unwanted.evaluate();
    return value !== null && other !== null && equals(value, other) ? null : value;
  });
};

function extreme(direction: 1 | -1): Operation {
  return (args, site) => {
    requireCount(args, site, 1, Number.POSITIVE_INFINITY);
    const options = comparable(args, site);
    const order = orderOf(argument(options, 0), site);
    return oneOf(options, site, [], () => {
      let best: ReturnType<Expression["evaluate"]> = null;
      for (const option of options) {
        const value = option.evaluate();
        if (value !== null && (best === null || direction * order(value, best) > 0)) best = value;
      }
      return best;
    });
  };
}

export const CONDITIONAL_FUNCTIONS: Readonly<Record<string, Operation>> = {
  COALESCE: coalesce,
  IFNULL: coalesce,
  NULLIF: nullIf,
  GREATEST: extreme(1),
  LEAST: extreme(-1),
  IF: (args, site) => {
    requireCount(args, site, 3);
    return searchedCase(args, site);
  },
};
