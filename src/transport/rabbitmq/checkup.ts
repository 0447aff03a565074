import { messageOf, WeirError } from "../../errors/weir-error.js";
import type { Diagnosis, TransportContext } from "../transport.js";
import type { ConnectionOptions } from "./connection-options.js";
import { Connector } from "./connector.js";
import { userOf } from "./dial.js";
import type { Link } from "./link.js";

export interface Check {
  readonly ok: string;
  run(link: Link): Promise<unknown>;
  /** What to report if the thing does not exist. The checks after it are then left out. */
  readonly missing?: Diagnosis;
  /** The permission to ask for, as `read "orders"`. */
  readonly needs: string;
}

export function existence(kind: "queue" | "exchange", name: string, declare?: string): Check {
  const thing = `${kind} "${name}"`;
  return {
    ok: `${thing} exists`,
    run: (link) =>
      link.ask((channel) => (kind === "queue" ? channel.checkQueue(name) : channel.checkExchange(name))),
    missing:
      declare === undefined
        ? { status: "failed", message: `${thing} does not exist`, request: `a durable ${thing}` }
        : {
            status: "warning",
            message: `${thing} does not exist yet: Weir will declare it, if it may configure it`,
          },
    needs: `use "${name}"`,
  };
}

/** Signs in and runs the checks, for `weir doctor`. */
export async function checkUp(
  options: ConnectionOptions,
  context: TransportContext,
  checks: readonly Check[],
): Promise<Diagnosis[]> {
  const connector = new Connector(options, context, async () => {});
  const user = userOf(options);
  const who = user === undefined ? "the TLS certificate's user" : `user "${user}"`;
  const where = `in virtual host "${options.url.vhost}"`;
  const found: Diagnosis[] = [];
  try {
    const { link } = await connector.connected();
    found.push({
      status: "ok",
      message: `signed in to RabbitMQ ${link.version} at ${options.url.address} as ${who}`,
    });
    for (const { ok, run, missing, needs } of checks) {
      try {
        await run(link);
        found.push({ status: "ok", message: ok });
      } catch (error) {
        const code = error instanceof WeirError ? error.code : undefined;
        const failed = { status: "failed", message: messageOf(error) } as const;
        if (code === "not_found" && missing) {
          found.push(missing.request ? { ...missing, request: `${missing.request} ${where}` } : missing);
          break;
        }
        if (code !== "permission_denied") throw error;
        found.push({ ...failed, request: `permission for ${who} to ${needs} ${where}` });
      }
    }
  } catch (error) {
    found.push({ status: "failed", message: messageOf(error) });
  }
  await connector.close();
  return found;
}
