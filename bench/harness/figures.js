export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs `round` this often, and turns its `{ lane: figures }` into `{ lane: [figures] }`. */
export async function repeat(rounds, round) {
  const byLane = {};
  for (let number = 1; number <= rounds; number++)
    for (const [lane, figures] of Object.entries(await round(number)))
      byLane[lane] = [...(byLane[lane] ?? []), figures];
  return byLane;
}

export const perSecond = ({ count, seconds }) => count / seconds;
export const perCpuSecond = ({ count, cpuSeconds }) => count / cpuSeconds;
