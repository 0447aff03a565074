import type { PipelineEntry } from "../api/host.js";
import type { Catalog } from "../catalog/catalog.js";
import type { Config } from "../config/config.js";
import { loadContracts } from "../config/judges.js";
import type { Pipeline } from "../config/pipelines/pipeline.js";
import { teamOf } from "../config/pipelines/run-of.js";
import { rangesOf } from "../config/subjects.js";
import { WeirError } from "../errors/weir-error.js";

/** The console asks often, and loading contracts takes time from the routes. */
const FRESH_MS = 30_000;

/** Describes a configuration's pipelines for the API. */
export class PipelineList {
  #last: { config: Config; at: number; entries: Promise<PipelineEntry[]> } | undefined;

  entriesOf(config: Config, inForce: Catalog | undefined): Promise<PipelineEntry[]> {
    if (this.#last?.config !== config || Date.now() - this.#last.at > FRESH_MS) {
      const entries = Promise.all(config.pipelines.map((each) => entryOf(each, config, inForce)));
      this.#last = { config, at: Date.now(), entries };
    }
    return this.#last.entries;
  }
}

async function entryOf(
  pipeline: Pipeline,
  config: Config,
  inForce: Catalog | undefined,
): Promise<PipelineEntry> {
  const { name, description = null, params, written } = pipeline;
  return {
    name,
    description,
    params: [...params].map(([name, { default: fallback = null, pattern = null, description = null }]) => ({
      ...{ name, default: fallback, pattern, description },
    })),
    file: written.document.file,
    text: written.text(),
    written: written.document.value as PipelineEntry["written"],
    ...(await checked(pipeline, config, inForce)),
  };
}

async function checked(
  pipeline: Pipeline,
  whole: Config,
  inForce: Catalog | undefined,
): Promise<Pick<PipelineEntry, "team" | "problems">> {
  try {
    const config = pipeline.configure(whole, { isCheck: true });
    const [route] = config.routes;
    const isHeld = rangesOf(route.policy).every(({ name }) => inForce?.versionsOf(name).length);
    return { team: teamOf(route, (isHeld && inForce) || (await loadContracts(config))), problems: [] };
  } catch (error) {
    if (!(error instanceof WeirError)) throw error;
    return { team: null, problems: error.message.split("\n") };
  }
}
