import { argument } from "../../../../rules/sql/signature.js";
import { and, FALSE, or } from "../logic.js";
import { coerce } from "./conversions.js";
import { overload, strict } from "./overloads.js";
import { anyFault, commonType, faultInOrder, isGiven, ordered, type Term, type Translation } from "./term.js";

export function compared(args: readonly Term[]): Term[] {
  const type = commonType(args, "compare");
  return args.map((arg) => coerce(arg, type));
}

const condition = (sql: string, fault: string): Term => ({ type: "boolean", sql: `(${sql})`, fault });

const connective =
  (decisive: string): Translation =>
  (args, name) => {
    const operands = args.map((arg) => coerce(arg, "boolean"));
    const fault = faultInOrder(operands, (sql) => `(${sql} IS NOT ${decisive})`);
    return condition(operands.map(({ sql }) => sql).join(` ${name} `), fault);
  };

const isTruth: Translation = (args, name) => {
  const { sql, fault } = coerce(argument(args, 0), "boolean");
  return condition(`${sql} ${name}`, fault);
};

const comparison =
  (operand: (term: Term) => string): Translation =>
  (args, name) => {
    const inputs = compared(args);
    const fault = name === "IS DISTINCT FROM" ? anyFault(inputs) : faultInOrder(inputs, isGiven);
    return condition(inputs.map(operand).join(` ${name} `), fault);
  };
const equality = comparison(({ sql }) => sql);

const between: Translation = (args) => {
  const inputs = compared(args);
  const [subject, low, high] = inputs.map(ordered);
  const fault = faultInOrder(inputs, (sql, at) =>
    at === 0 ? isGiven(sql) : `((${subject} < ${low}) IS NOT TRUE)`,
  );
  return condition(`${subject} BETWEEN ${low} AND ${high}`, fault);
};

const isIn: Translation = (args) => {
  const inputs = compared(args);
  const [subject, options] = [argument(inputs, 0), inputs.slice(1)];
  const sql = `${subject.sql} IN (${options.map((option) => option.sql).join(", ")})`;
  if (anyFault(options) === FALSE) return condition(sql, subject.fault);
  const later = faultInOrder(options, (option) => `((${subject.sql} = ${option}) IS NOT TRUE)`);
  return condition(sql, or(subject.fault, and(isGiven(subject.sql), later)));
};

export const CONDITIONS: Readonly<Record<string, Translation>> = {
  AND: connective("FALSE"),
  OR: connective("TRUE"),
  NOT: strict(overload(["boolean"], "boolean", (operand) => `(NOT ${operand})`)),
  "IS NULL": (args) => condition(`${argument(args, 0).sql} IS NULL`, anyFault(args)),
  "IS TRUE": isTruth,
  "IS FALSE": isTruth,
  "IS UNKNOWN": isTruth,
  "=": equality,
  "<>": equality,
  "IS DISTINCT FROM": equality,
  "<": comparison(ordered),
  "<=": comparison(ordered),
  ">": comparison(ordered),
  ">=": comparison(ordered),
  BETWEEN: between,
  IN: isIn,
};
