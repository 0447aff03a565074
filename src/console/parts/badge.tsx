import type { ComponentChildren } from "preact";

export type Tone = "good" | "warn" | "bad" | "plain";

/** Each tone has a shape of its own, so that none is told by colour alone. */
const SHAPES: Record<Tone, string> = {
  good: "M2.5 7.5l3 3 6-7",
  warn: "M7 2l5.5 10h-11zM7 6.2v2.3",
  bad: "M3 3l8 8M11 3l-8 8",
  plain: "M7 3.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7",
};

export function Icon({ tone }: { tone: Tone }) {
  return (
    <svg class={`icon ${tone}`} viewBox="0 0 14 14" aria-hidden="true">
      <path d={SHAPES[tone]} />
    </svg>
  );
}

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <span class={`badge ${tone}`}>
      <Icon tone={tone} />
      {children}
    </span>
  );
}

const TONES = new Map<string, Tone>([
  ...["running", "active", "resolved"].map((state) => [state, "good"] as const),
  ...["waiting", "paused", "deprecated", "acknowledged", "warning"].map((state) => [state, "warn"] as const),
  ...["halted", "open", "error"].map((state) => [state, "bad"] as const),
]);

/** A route's state, a version's status, a violation's state or a severity. */
export const State = ({ of }: { of: string }) => <Badge tone={TONES.get(of) ?? "plain"}>{of}</Badge>;
