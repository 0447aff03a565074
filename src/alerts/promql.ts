import { stringLiteral } from "./text.js";

/** A label's value, or a list of Weir's own words of which it must be one. */
export type Matchers = Readonly<Record<string, string | readonly string[]>>;
export type Labels = readonly string[];

const LINE_WIDTH = 100;
const UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["m", 60],
] as const;

export function series(metric: string, matchers: Matchers = {}): string {
  const parts = Object.entries(matchers).map(([label, value]) =>
    typeof value === "string"
      ? `${label}=${stringLiteral(value)}`
      : `${label}=~${stringLiteral(value.join("|"))}`,
  );
  return parts.length === 0 ? metric : `${metric}{${parts.join(", ")}}`;
}

export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [unit, size] = UNITS.find(([, size]) => whole % size === 0) ?? ["s", 1];
  return `${whole / size}${unit}`;
}

export const on = (labels: Labels): string => `on (${labels.join(", ")})`;

export function call(name: string, operand: string, ...rest: string[]): string {
  return name + enclose([bare(operand), ...rest].join(", "), name.length);
}

export function aggregate(operator: string, by: Labels, operand: string): string {
  return call(`${operator} by (${by.join(", ")}) `, operand);
}

/** Operands with operators between them. It is always in parentheses, so precedence never matters. */
export function chain(first: string, ...steps: readonly (readonly [string, string | number])[]): string {
  if (steps.length === 0) return first;
  const parts = [first, ...steps.map(([operator, operand]) => `${operator} ${operand}`)];
  const line = parts.join(" ");
  return enclose(fits(line) ? line : parts.join("\n"));
}

export function binary(left: string, operator: string, right: string | number): string {
  return chain(left, [operator, right]);
}

/** For each label set, the first of these that has it. */
export function firstOf(first: string, ...rest: readonly string[]): string {
  return chain(first, ...rest.map((operand) => ["or", operand] as const));
}

/** Sets `label` to `value` in the series whose label `source` is `word`. */
export function relabel(operand: string, label: string, value: string, source: string, word: string): string {
  return call("label_replace", operand, ...[label, value, source, word].map(stringLiteral));
}

/** Without the parentheses that `chain` put around it. */
export function bare(expression: string): string {
  if (!expression.startsWith("(")) return expression;
  const inside = expression.slice(1, -1);
  return inside.startsWith("\n") ? inside.slice(1, -1).replace(/^ {2}/gm, "") : inside;
}

const fits = (text: string, used = 0): boolean => !text.includes("\n") && text.length + used <= LINE_WIDTH;

function enclose(text: string, used = 0): string {
  return fits(text, used) ? `(${text})` : `(\n${text.replace(/^/gm, "  ")}\n)`;
}
