import { fingerprintOf } from "../catalog/watch.js";
import type { Config } from "../config/config.js";

/** The files that a configuration is written in. */
export const filesOf = ({ document, pipelines }: Config): string[] => [
  document.file,
  ...pipelines.flatMap(({ written }) => written.files),
];

/** Gives a configuration as its files have it now, and reads them only when they have changed. */
export function watched(first: Config, reread: () => Promise<Config>): () => Promise<Config> {
  let config = first;
  let seen: string | undefined;
  return async () => {
    const { text } = await fingerprintOf(filesOf(config));
    if (text !== seen) config = await reread();
    seen = text;
    return config;
  };
}
