import type { Origin, Position } from "./ports.js";

/** As `kafka:orders.raw partition 3 offset 1042`. */
export function describePlace(origin: Origin, position: Position | null = null): string {
  const partition = origin.partition === undefined ? "" : ` partition ${origin.partition}`;
  if (position === null) return `${origin.address}${partition}`;
  const place = "offset" in position ? `offset ${position.offset}` : `line ${position.line}`;
  return `${origin.address}${partition} ${place}`;
}
