import { randomUUID } from "node:crypto";

type Order = Record<string, unknown> & { amount: number; items: Record<string, unknown>[] };

/** A stretch of the demo, and how its producer goes wrong. */
interface Phase {
  readonly story: string;
  readonly faultShare: number;
  readonly faults: readonly ((order: Order) => unknown)[];
}

const SKUS = ["MUG-BLUE", "TEA-GREEN", "POT-IRON", "CUP-GLASS"];

const PHASES: readonly Phase[] = [
  {
    story: "Ordinary traffic, with a few stray mistakes.",
    faultShare: 0.04,
    faults: [
      (order) => ({ ...order, refund: order.amount + 10 }),
      (order) => ({ ...order, currency: "GBP" }),
      (order) => ({ ...order, email: "not-an-address" }),
      (order) => JSON.stringify(order).slice(0, 60),
    ],
  },
  {
    story: "A producer's new release sends amounts as text.",
    faultShare: 0.25,
    faults: [(order) => ({ ...order, amount: order.amount.toFixed(2) })],
  },
  {
    story: "Its fix renames created_at, and lets quantities reach 0.",
    faultShare: 0.4,
    faults: [
      ({ created_at, ...order }) => ({ ...order, createdAt: created_at }),
      (order) => ({ ...order, items: [...order.items, { sku: "GIFT-WRAP", quantity: 0, price: 0 }] }),
    ],
  },
  { story: "The release is rolled back.", faultShare: 0, faults: [] },
];

export const phaseAt = (seconds: number, phaseSeconds: number): Phase =>
  PHASES[Math.floor(seconds / phaseSeconds) % PHASES.length] as Phase;

/** One message of the phase, as a line of JSON or what is left of one. */
export function nextOrder({ faultShare, faults }: Phase, random: () => number, now: number): string {
  const pick = <T>(choices: readonly T[]): T => choices[Math.floor(random() * choices.length)] as T;
  const [cents, quantity] = [pick([450, 1299, 1999, 4900]), pick([1, 1, 2, 3])];
  const order: Order = {
    order_id: randomUUID(),
    ...(random() < 0.98 && { email: `buyer${Math.floor(random() * 1000)}@example.com` }),
    amount: (cents * quantity) / 100,
    currency: pick(["EUR", "EUR", "USD", "usd"]),
    created_at: new Date(now).toISOString(),
    items: [{ sku: pick(SKUS), quantity, price: cents / 100 }],
  };
  const sent = random() < faultShare ? pick(faults)(order) : order;
  return typeof sent === "string" ? sent : JSON.stringify(sent);
}
