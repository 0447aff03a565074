import {
  isReplaceable,
  type ReadingOptions,
  readingOptions,
  type WritingOptions,
  writingOptions,
  writingRefusal,
} from "../file/options.js";
import { namesWrittenAt } from "../storage/names.js";
import { isPattern, selectionOf } from "../storage/selection.js";
import type { Transport } from "../transport.js";
import { badAddress, locationOf, printable, sinkKeyOf } from "./address.js";
import { type ConnectionOptions, connectionOptions } from "./options.js";

const sides = () => import("./sides.js");
const serverOf = ({ endpoint }: ConnectionOptions): string | null =>
  endpoint === undefined ? null : new URL(endpoint).href;

function wouldRead(key: string, name: string): boolean {
  if (key !== "" && !isPattern(key)) return name === key;
  const { folder, matches } = selectionOf(key);
  return name === key || (name.startsWith(folder) && matches(name.slice(folder.length)));
}

export const s3Transport: Transport<ReadingOptions, WritingOptions, ConnectionOptions> = {
  scheme: "s3",
  form: "s3://BUCKET/KEY",
  connection: { section: "s3", options: connectionOptions, optional: true },
  source: {
    options: readingOptions,
    valuesOnly: true,
    extent: ({ options }) => (options.incremental ? "incremental" : "whole"),
    identity: ({ connection }) => serverOf(connection),
    refusal: ({ target }) => badAddress(target),
    create: async (endpoint, context) => (await sides()).s3Source(endpoint, context),
    look: async (endpoint, context, span) =>
      (await sides()).s3Source(
        { ...endpoint, options: { ...endpoint.options, incremental: false } },
        context,
        span,
      ),
    diagnose: async (endpoint, context) => (await sides()).diagnoseSource(endpoint, context),
  },
  sink: {
    options: writingOptions,
    valuesOnly: true,
    refusal: ({ target, options }, { role }) =>
      badAddress(target) ?? writingRefusal(sinkKeyOf(target), options, role),
    replaces: ({ target, options }) => isReplaceable(sinkKeyOf(target), options),
    create: async (endpoint, context) => (await sides()).s3Sink(endpoint, context),
    diagnose: async (endpoint, context) => (await sides()).diagnoseSink(endpoint, context),
  },
  printable,
  feeds(sink, source) {
    const { bucket, key } = locationOf(source.target);
    return (
      serverOf(sink.connection) === serverOf(source.connection) &&
      locationOf(sink.target).bucket === bucket &&
      namesWrittenAt(sinkKeyOf(sink.target)).some((name) => wouldRead(key, name))
    );
  },
};
