import { messageOf } from "../errors/weir-error.js";
import type { Expectations } from "../route/expectations.js";
import type { Wiring } from "../route/wiring.js";
import type { Diagnosis, Role, TransportContext } from "../transport/transport.js";

export type Check = Diagnosis & { readonly role: Role };

const ignore = (): void => {};
const UNHEARD = { outage: ignore, recovered: ignore, info: ignore, warning: ignore, lag: ignore };

/** What the systems at these ends of a route say of themselves. Nothing is consumed or written. */
export async function diagnose(
  wiring: Wiring,
  roles: readonly Role[],
  expected: Expectations,
): Promise<Check[]> {
  const ends = roles.map(async (role): Promise<Check[]> => {
    const { side, endpoint } = wiring[role] ?? {};
    if (!side || !endpoint) return [];
    const context: TransportContext = {
      ...{ ...wiring.context, ...expected, role },
      ...{ events: UNHEARD, untilIdle: false, listen: () => ignore },
    };
    const found = await side
      .diagnose?.(endpoint, context)
      .catch((error: unknown): Diagnosis[] => [{ status: "failed", message: messageOf(error) }]);
    const fine: Diagnosis = { status: "ok", message: `${endpoint.address} needs no connection` };
    return (found ?? [fine]).map((diagnosis) => ({ ...diagnosis, role }));
  });
  return (await Promise.all(ends)).flat();
}
