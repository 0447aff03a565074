import { userInfo } from "node:os";
import { resolve } from "node:path";
import { type Feed, isServerAddress } from "../catalog/feed.js";
import type { LoadOptions } from "../catalog/load-catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import { WeirServer } from "../catalog/weir-server.js";
import { checkSettings, loadSettings } from "../config/settings.js";
import { documentOf } from "../document/document.js";
import { WeirError } from "../errors/weir-error.js";
import { type Checks, inlineChecks } from "../publishing/checks.js";
import { openNotices } from "../publishing/notices.js";
import { type Actor, Publisher } from "../publishing/publisher.js";
import { RemotePublisher } from "../publishing/remote-publisher.js";
import { openStore, type Store } from "../store/store.js";
import { tell } from "./command.js";
import { configFileIn } from "./config-file-in.js";
import type { SchemeHome } from "./store-schemes.js";
import { schemesIn } from "./store-schemes-database.js";
import { schemesAt } from "./store-schemes-server.js";

/** How long the end of a command waits for its notices. */
const NOTICES_MS = 15_000;

export interface SessionFlags {
  readonly store?: string;
  readonly config?: string;
  readonly extensions?: string;
  readonly actor?: string;
  readonly concepts?: readonly string[];
}

/** What a `weir store` command works with. */
export interface Session extends Feed {
  /** Throws for a Weir server. */
  store(): Store;
  readonly publisher: Pick<Publisher, "publish" | "setStatus">;
  readonly checks: Checks;
  readonly actor: Actor;
  readonly schemes: SchemeHome;
  readonly options: LoadOptions;
}

export async function openSession(flags: SessionFlags, create: boolean): Promise<Session> {
  const file = flags.config ?? configFileIn(".");
  const settings =
    file === undefined
      ? checkSettings({}, documentOf({}, "weir:"), ".")
      : await loadSettings(file, process.env);
  const { limits, store: section } = settings;
  const module = flags.extensions === undefined ? settings.extensions : resolve(flags.extensions);
  const extensions = module === undefined ? undefined : await loadExtensions(module);
  const options = { limits, extensions, concepts: flags.concepts ?? settings.concepts };
  const checks = inlineChecks({ limits, extensions: module });
  const common = { options, checks, actor: { name: flags.actor ?? userName() } };
  const address = flags.store ?? section.address;

  if (isServerAddress(address)) {
    const server = new WeirServer(address);
    return {
      ...common,
      name: server.name,
      store() {
        throw new WeirError(
          "invalid_input",
          "a Weir server takes push, pull and status. For this, name its database.",
        );
      },
      publisher: new RemotePublisher(server),
      schemes: schemesAt(server),
      snapshot: (names) => server.snapshot(names),
      close: () => server.close(),
    };
  }

  const store = openStore(address, { create: create || address.startsWith("memory:") });
  const notices = openNotices(section.notify, {
    channelOpened() {},
    noticed: (channel, result, cause) =>
      result !== "sent" && tell(`warning: ${channel} was not told: ${cause}`),
  });
  return {
    ...common,
    name: store.address,
    store: () => store,
    publisher: new Publisher({ store, policy: section.policy, checks, changed: notices.changed }),
    schemes: schemesIn(store, common.actor, { limits, extensions }),
    snapshot: (names) => store.contracts.snapshot({ names }),
    close: async () => void (await Promise.all([notices.close(NOTICES_MS), store.close()])),
  };
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run as a number that names no user.
    return `uid ${process.getuid?.()}`;
  }
}
