import { argument } from "../../../../rules/sql/signature.js";
import { FALSE, or, when } from "../logic.js";
import { CONDITIONS, compared } from "./conditions.js";
import { coerce } from "./conversions.js";
import { anyFault, commonType, faultInOrder, ordered, type Term, type Translation } from "./term.js";

type Result = Pick<Term, "sql" | "fault">;

/** The result is one of `options`, so it is a time if they all are. */
function oneOf(options: readonly Term[], pick: (options: Term[]) => Result): Term {
  const type = commonType(options, "choose");
  const times = options.filter(({ isConstant }) => !isConstant).map(({ time }) => time);
  const areAlike = times.every((time) => time !== undefined && time.unit === times[0]?.unit);
  const time = areAlike ? (times.find((each) => each?.type === "timestamp") ?? times[0]) : undefined;
  // A timestamptz column has no text to choose.
  const isInstant =
    type === "text" && time?.type === "timestamp" && options.some((option) => option.isInstant);
  return {
    type,
    time,
    isInstant,
    ...pick(options.map((option) => coerce(option, isInstant ? "timestamp" : type))),
  };
}

const call = (name: string, operands: readonly string[]): string => `${name}(${operands.join(", ")})`;

/** The arguments are pairs of a condition and a result, then the ELSE. */
const searchedCase: Translation = (args) => {
  const tests = args
    .filter((_, at) => at % 2 === 0 && at < args.length - 1)
    .map((test) => coerce(test, "boolean"));
  const results = args.filter((_, at) => at % 2 === 1 || at === args.length - 1);
  return oneOf(results, (options) => {
    const last = argument(options, -1);
    const branches = tests.map((test, at) => `WHEN ${test.sql} THEN ${argument(options, at).sql}`);
    return {
      sql: `CASE ${branches.join(" ")} ELSE ${last.sql} END`,
      fault: tests.reduceRight(
        (later, test, at) => or(test.fault, when(test.sql, argument(options, at).fault, later)),
        last.fault,
      ),
    };
  });
};

const simpleCase: Translation = ([first, ...branches], name) => {
  const isTest = (at: number): boolean => at % 2 === 0 && at < branches.length - 1;
  const [subject, ...values] = compared([first ?? [], branches.filter((_, at) => isTest(at))].flat());
  const test = (at: number) => CONDITIONS["="]?.([subject ?? [], values[at / 2] ?? []].flat(), "=") ?? [];
  return searchedCase(
    branches.flatMap((branch, at) => (isTest(at) ? test(at) : branch)),
    name,
  );
};

const coalesce: Translation = (args) =>
  oneOf(args, (options) => ({
    sql: call(
      "coalesce",
      options.map(({ sql }) => sql),
    ),
    fault: anyFault(options) === FALSE ? FALSE : faultInOrder(options, (sql) => `(${sql} IS NULL)`),
  }));

const extreme: Translation = (args, name) => {
  const inputs = compared(args);
  return oneOf(inputs, (options) => ({ sql: call(name, options.map(ordered)), fault: anyFault(inputs) }));
};

const nullIf: Translation = (args) => {
  const inputs = compared(args);
  const sql = call(
    "nullif",
    inputs.map((input) => input.sql),
  );
  return oneOf(inputs.slice(0, 1), () => ({ sql, fault: anyFault(inputs) }));
};

export const CHOICES: Readonly<Record<string, Translation>> = {
  "CASE WHEN": searchedCase,
  IF: searchedCase,
  CASE: simpleCase,
  COALESCE: coalesce,
  IFNULL: coalesce,
  NULLIF: nullIf,
  GREATEST: extreme,
  LEAST: extreme,
};
