import { isNumeric, type Numeric, parseNumber, toDecimal } from "../../../value/exact-number.js";
import { kindOf } from "../logic/holds.js";
import type { Answer, Facts } from "./answer.js";

/** Past this exponent, a number is not worked with. */
const MAX_DIGITS = 400;
const MAX_TRIES = 300;

interface Bound {
  readonly at: bigint;
  readonly included: boolean;
}

/** Counts in whole units of a decimal place finer than any that the facts use, so nothing is rounded. */
export function findNumber(facts: Facts): Answer {
  const [floors, ceilings] = [facts.affirmed("above"), facts.denied("above")];
  const [divisors, nonDivisors] = [facts.affirmed("multiple"), facts.denied("multiple")];
  const numbers = [
    ...[...floors, ...ceilings].map(({ limit }) => limit),
    ...[...divisors, ...nonDivisors].map(({ of }) => of),
  ];
  const exponents = numbers.map((number) => toDecimal(number).exponent);
  if (exponents.some((exponent) => Math.abs(exponent) > MAX_DIGITS)) return "unknown";
  const places = 2 - Math.min(0, ...exponents);
  const one = 10n ** BigInt(places);
  const units = (number: Numeric): bigint => {
    const { sign, digits, exponent } = toDecimal(number);
    return BigInt(sign) * BigInt(digits || 0) * 10n ** BigInt(exponent + places);
  };

  const low = tightest(
    floors.map(({ limit, orEqual }) => ({ at: units(limit), included: orEqual })),
    1n,
  );
  const high = tightest(
    ceilings.map(({ limit, orEqual }) => ({ at: units(limit), included: !orEqual })),
    -1n,
  );
  if (low && high && (low.at > high.at || (low.at === high.at && !(low.included && high.included))))
    return "none";

  const isWhole = facts.kind === "integer";
  const steps = [...divisors.map(({ of }) => units(of)), ...(isWhole ? [one] : [])];
  const step = steps.length > 0 ? steps.reduce((a, b) => (a / gcd(a, b)) * b) : undefined;
  const avoided = [...nonDivisors.map(({ of }) => units(of)), ...(isWhole ? [] : [one])];
  if (step !== undefined && avoided.some((divisor) => step % divisor === 0n)) return "none";

  const tries = MAX_TRIES + facts.denied("among").reduce((sum, { values }) => sum + values.length, 0);
  const fits = (value: unknown) => isNumeric(value) && kindOf(value) === facts.kind;
  const finer = Array.from({ length: places }, (_, index) => one / 10n ** BigInt(index + 1));
  for (const stride of step === undefined ? [one / 2n, ...finer] : [step]) {
    let tried = 0;
    for (const count of multiples(stride, low, high)) {
      if (++tried > tries) break;
      const value = parseNumber(written(count, places));
      if (fits(value) && facts.allow(value)) return { value };
    }
    const isComplete = step !== undefined || (low !== undefined && low.at === high?.at && stride === 1n);
    if (isComplete && tried <= tries) return "none";
  }
  return facts.pick(facts.hints.filter(fits)) ?? "unknown";
}

function tightest(bounds: readonly Bound[], direction: bigint): Bound | undefined {
  const rank = ({ at, included }: Bound) => 2n * at * direction + (included ? 0n : 1n);
  return bounds.toSorted((a, b) => (rank(a) > rank(b) ? -1 : 1))[0];
}

/** The multiples of `step` between the bounds, from the one nearest to `step` outwards. */
function* multiples(step: bigint, low: Bound | undefined, high: Bound | undefined): Generator<bigint> {
  const first = low && -floorOf(-low.at - (low.included ? 0n : 1n), step);
  const last = high && floorOf(high.at - (high.included ? 0n : 1n), step);
  const within = (count: bigint) =>
    (first === undefined || count >= first) && (last === undefined || count <= last);
  const start = within(1n) ? 1n : first !== undefined && first > 1n ? first : (last ?? 1n);
  for (let [up, down] = [start, start - 1n]; within(up) || within(down); up++, down--) {
    if (within(up)) yield up * step;
    if (within(down)) yield down * step;
  }
}

const floorOf = (a: bigint, b: bigint): bigint => a / b - (a % b < 0n ? 1n : 0n);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

function written(units: bigint, places: number): string {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, "0");
  const fraction = digits.slice(-places).replace(/0+$/, "");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -places)}${fraction && `.${fraction}`}`;
}
