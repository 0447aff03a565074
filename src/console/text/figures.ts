export const NOTHING = "–";

const whole = new Intl.NumberFormat("en");
const upTo = (digits: number) => new Intl.NumberFormat("en", { maximumFractionDigits: digits });
const [tenths, precise] = [upTo(1), upTo(4)];

export const count = (value: number): string => whole.format(value);

export const counted = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

/** Never rounds some to none, or nearly all to all. */
export function percent(share: number | null | undefined): string {
  if (share === null || share === undefined) return NOTHING;
  if (share > 0 && share < 0.0001) return "<0.01%";
  if (share < 1 && share > 0.9999) return ">99.99%";
  const nearEnd = (share > 0 && share < 0.01) || (share < 1 && share > 0.99);
  return `${(share * 100).toFixed(nearEnd ? 2 : 1)}%`;
}

/** For a limit or a tick, which somebody chose. */
export const exactPercent = (share: number): string => `${precise.format(share * 100)}%`;

export const decimal = (value: number | null | undefined): string =>
  value === null || value === undefined ? NOTHING : tenths.format(value);

export function duration(seconds: number): string {
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 60) return `${decimal(seconds)} s`;
  if (seconds < 3600) return `${decimal(seconds / 60)} min`;
  return seconds < 172_800 ? `${decimal(seconds / 3600)} h` : `${decimal(seconds / 86_400)} days`;
}

const two = (value: number) => String(value).padStart(2, "0");

/** In the browser's time zone, as is `day`. */
export const clock = (at: Date): string =>
  [at.getHours(), at.getMinutes(), at.getSeconds()].map(two).join(":");
export const day = (at: Date): string =>
  [at.getFullYear(), at.getMonth() + 1, at.getDate()].map(two).join("-");
