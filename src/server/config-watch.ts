import { fingerprintOf } from "../catalog/watch.js";
import type { Config } from "../config/config.js";
import { messageOf } from "../errors/weir-error.js";
import type { Telemetry } from "../telemetry/telemetry.js";

/** The files that a configuration is written in. */
export const filesOf = ({ document, pipelines }: Config): string[] => [
  document.file,
  ...pipelines.flatMap(({ written }) => written.files),
];

/** Gives the last good configuration, and reads its files again only when they have changed. */
export function watched(
  first: Config,
  reread: () => Promise<Config>,
  telemetry: Telemetry,
): () => Promise<Config> {
  let config = first;
  let seen: string | undefined;
  return async () => {
    const { text } = await fingerprintOf(filesOf(config));
    if (text === seen) return config;
    try {
      config = await reread();
      seen = text;
    } catch (error) {
      // Tried again at the next call, as what it lacks may be a file that is not watched yet.
      const message = `the configuration was refused, and its last good pipelines stay: ${messageOf(error)}`;
      telemetry.log.sample("pipelines refused", "error", () => [message, {}]);
    }
    return config;
  };
}
