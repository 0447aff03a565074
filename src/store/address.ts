import { isAbsolute, join } from "node:path";
import { percentDecoded } from "../contract/identity.js";
import { WeirError } from "../errors/weir-error.js";
import type { Database } from "./database.js";

export const DEFAULT_STORE = "sqlite:weir.db";

type Driver = () => Promise<{ open(address: string, creates: boolean): Promise<Database> }>;

/** By scheme. A driver loads when its store is first used. */
const DRIVERS: readonly (readonly [RegExp, Driver])[] = [
  [/^memory:/, () => import("./databases/memory.js")],
  [/^sqlite:/, () => import("./databases/sqlite.js")],
  [/^postgres(ql)?:\/\//, () => import("./databases/postgres.js")],
  [/^mongodb(\+srv)?:\/\//, () => import("./databases/mongodb.js")],
  [/^rediss?:\/\//, () => import("./databases/redis.js")],
];
const LOCAL = /^(memory|sqlite):/;

export const STORE_FORMS = "sqlite:PATH, postgres://…, mongodb://…, redis://… or memory:";

export interface StoreAddress {
  readonly printable: string;
  open(creates: boolean): Promise<Database>;
  /** A driver's message may quote the address. */
  withoutSecrets(text: string): string;
}

const driverOf = (address: string): Driver | undefined =>
  DRIVERS.find(([scheme]) => scheme.test(address))?.[1];

export const isStoreAddress = (address: string): boolean => driverOf(address) !== undefined;

/** A relative SQLite path starts at `folder`. Any other address stays as it is. */
export function locateStore(address: string, folder: string): string {
  const path = /^sqlite:(?:\/\/)?(.+)/s.exec(address)?.[1];
  return path === undefined ? address : `sqlite:${isAbsolute(path) ? path : join(folder, path)}`;
}

/** By text and not as a URL, since MongoDB lists several hosts, and a password may be written unescaped. */
export function printableAddress(address: string): string {
  if (LOCAL.test(address)) return address;
  const [, scheme, rest = ""] = /^([\w+.-]+:\/\/)(.*)/s.exec(address) ?? [];
  if (scheme === undefined) return "…";
  // With an "@" after a "?", there is no telling a password before it from an option's value around it.
  return /\?.*@/s.test(rest) ? `${scheme}…` : scheme + rest.replace(/^.*@/s, "").replace(/[?#].*/s, "");
}

export function parseStoreAddress(address: string): StoreAddress {
  const driver = driverOf(address);
  if (!driver || address === "sqlite:")
    throw new WeirError("invalid_config", `a store's address is ${STORE_FORMS}`);
  const printable = printableAddress(address);
  const password = LOCAL.test(address) ? undefined : /:\/\/[^:@]*:(.+)@/s.exec(address)?.[1];
  // A driver would take the start of such a password for the host, or quote it in an error.
  if (password !== undefined && !password.includes("?") && /[/#]|%(?![\da-f]{2})/i.test(password))
    throw new WeirError(
      "invalid_config",
      `percent-encode the password of the store ${printable}, as %2F for "/".`,
    );
  const secrets = password === undefined ? [] : [`:${password}@`, `:${percentDecoded(password)}@`];
  return {
    printable,
    open: async (creates) => (await driver()).open(address, creates),
    withoutSecrets: (text) =>
      secrets.reduce((rest, secret) => rest.replaceAll(secret, ":…@"), text.split(address).join(printable)),
  };
}
