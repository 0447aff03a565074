import { perCpuSecond } from "./figures.js";

export function progress(text) {
  console.error(`${Math.round(process.uptime()).toString().padStart(5)} s  ${text}`);
}

/** A round of a heat, with a line of progress. */
export async function toldRound(heat, size, label) {
  const figures = await heat.round(size);
  const rates = Object.entries(figures).map(([name, one]) => `${name} ${Math.round(perCpuSecond(one))}`);
  progress(`${label}, per CPU-second: ${rates.join(", ")}`);
  return figures;
}
