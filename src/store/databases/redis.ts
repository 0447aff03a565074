// A kind is a hash of its records, each a stamp, a space and a value, and a sorted set of their keys.

import { createClient } from "@redis/client";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { ANSWER_MS, type Database, type Row } from "../database.js";

const SCAN = `
local keys = redis.call(ARGV[1], KEYS[2], ARGV[2], ARGV[3], "LIMIT", 0, ARGV[4])
if #keys == 0 then return {{}, {}} end
return {keys, redis.call("HMGET", KEYS[1], unpack(keys))}`;

/** A script runs whole, and Redis refuses one for lack of memory only before its first write. */
const COMMIT = `
local count = #KEYS / 2
for i = 1, count do
  local record = redis.call("HGET", KEYS[2 * i - 1], ARGV[4 * i - 3])
  if (record and string.match(record, "^%S*") or "") ~= ARGV[4 * i - 2] then return 0 end
end
for i = 1, count do
  local key, action = ARGV[4 * i - 3], ARGV[4 * i - 1]
  if action == "put" then
    redis.call("HSET", KEYS[2 * i - 1], key, ARGV[4 * i])
    redis.call("ZADD", KEYS[2 * i], 0, key)
  elseif action == "remove" then
    redis.call("HDEL", KEYS[2 * i - 1], key)
    redis.call("ZREM", KEYS[2 * i], key)
  end
end
return 1`;

export async function open(address: string): Promise<Database> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const prefix = url?.searchParams.get("prefix") ?? "weir";
  const hasOthers = [...(url?.searchParams.keys() ?? [])].some((option) => option !== "prefix");
  if (!url || hasOthers || !/^(\/\d*)?$/.test(url.pathname) || !/^[\w.-]+$/.test(prefix)) {
    const form = "redis://USER:PASSWORD@HOST:PORT/NUMBER?prefix=WORD";
    throw new WeirError(
      "invalid_config",
      `its address must be as ${form}, with the password percent-encoded`,
    );
  }
  const keysOf = (kind: string): string[] => [`${prefix}:${kind}`, `${prefix}:${kind}:keys`];
  const { send, close } = connection(Object.assign(url, { search: "" }).href);
  const run = <T>(script: string, keys: string[], values: string[]): Promise<T> =>
    send(["EVAL", script, String(keys.length), ...keys, ...values]);

  return {
    prepare: async () => {},
    read: async (kind, keys) => rowsOf(keys, await send(["HMGET", `${prefix}:${kind}`, ...keys])),
    async scan(kind, { from, below, descending, limit }) {
      const range = descending
        ? ["ZREVRANGEBYLEX", `(${below}`, `[${from}`]
        : ["ZRANGEBYLEX", `[${from}`, `(${below}`];
      return rowsOf(...(await run<[string[], string[]]>(SCAN, keysOf(kind), [...range, String(limit)])));
    },
    async commit(stamp, writes) {
      const values = writes.flatMap(({ key, expected, value }) => {
        const action = value === undefined ? "check" : value === null ? "remove" : "put";
        return [key, expected ?? "", action, `${stamp} ${value ?? ""}`];
      });
      return (
        (await run(
          COMMIT,
          writes.flatMap(({ kind }) => keysOf(kind)),
          values,
        )) === 1
      );
    },
    close: async () => close(),
  };
}

function rowsOf(keys: readonly string[], records: readonly (string | null)[]): Row[] {
  return keys.flatMap((key, index) => {
    const record = records[index];
    const cut = record?.indexOf(" ");
    return record && cut ? { key, stamp: record.slice(0, cut), value: record.slice(cut + 1) } : [];
  });
}

/** Connects when it is needed. The driver's own reconnecting would queue commands for as long as Redis is down. */
function connection(url: string) {
  function connect() {
    const client = createClient({
      url,
      RESP: 2,
      socket: { connectTimeout: ANSWER_MS, reconnectStrategy: false },
    });
    client.on("error", () => {});
    return { client, ready: client.connect() };
  }
  let current: ReturnType<typeof connect> | undefined;
  const end = (link = current): void => void (link?.client.isOpen && link.client.destroy());

  async function send<T>(command: string[]): Promise<T> {
    if (!current?.client.isOpen) current = connect();
    const link = current;
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(new Error(`there was no answer within ${ANSWER_MS / 1000} seconds`));
        end(link);
      }, ANSWER_MS);
    });
    try {
      return await Promise.race([link.ready.then(() => link.client.sendCommand<T>(command)), silence]);
    } catch (error) {
      const message = messageOf(error);
      if (/^(WRONGPASS|NOAUTH)/.test(message)) throw new WeirError("authentication_failed", message);
      throw /^(NOPERM|READONLY)/.test(message) ? new WeirError("permission_denied", message) : error;
    } finally {
      clearTimeout(timer);
    }
  }
  return { send, close: () => end() };
}
