import { messageOf } from "../../errors/weir-error.js";
import { type ReadingOptions, type WritingOptions, warnIfNotReplaced } from "../file/options.js";
import type { Sink, Source } from "../ports.js";
import { diagnoseInputs } from "../storage/diagnose.js";
import { storedSink } from "../storage/sink.js";
import { StoredSource } from "../storage/source.js";
import type { Diagnosis, Endpoint, Span, TransportContext } from "../transport.js";
import { locationOf, sinkKeyOf } from "./address.js";
import { BucketStorage } from "./bucket.js";
import { Download } from "./download.js";
import type { ConnectionOptions } from "./options.js";

type From = Endpoint<ReadingOptions, ConnectionOptions>;
type To = Endpoint<WritingOptions, ConnectionOptions>;

export const bucketOf = (
  { target, connection }: Endpoint<unknown, ConnectionOptions>,
  { folder, events }: TransportContext,
): BucketStorage => new BucketStorage(locationOf(target).bucket, connection, folder, events);

const byKey = (endpoint: From): From => ({ ...endpoint, target: locationOf(endpoint.target).key });

export function s3Source(endpoint: From, context: TransportContext, span?: Span): Source {
  return new StoredSource(bucketOf(endpoint, context), byKey(endpoint), context, span);
}

export function s3Sink(endpoint: To, context: TransportContext): Promise<Sink> {
  warnIfNotReplaced(endpoint.address, endpoint.options, context);
  return storedSink(
    bucketOf(endpoint, context),
    { ...endpoint, target: sinkKeyOf(endpoint.target) },
    context,
  );
}

export async function diagnoseSource(endpoint: From, context: TransportContext): Promise<Diagnosis[]> {
  try {
    const bucket = bucketOf(endpoint, context);
    return await diagnoseInputs(bucket, byKey(endpoint), (entry) =>
      new Download(bucket.link, entry, 0, 1).attempt(),
    );
  } catch (error) {
    return [{ status: "failed", message: messageOf(error) }];
  }
}

export async function diagnoseSink(endpoint: To, context: TransportContext): Promise<Diagnosis[]> {
  let bucket: BucketStorage | undefined;
  try {
    bucket = bucketOf(endpoint, context);
    await bucket.prepare(sinkKeyOf(endpoint.target), () => false);
    return [
      { status: "ok", message: `can reach ${endpoint.address}; only a write would show the right to write` },
    ];
  } catch (error) {
    return [{ status: "failed", message: messageOf(error) }];
  } finally {
    await bucket?.close();
  }
}
