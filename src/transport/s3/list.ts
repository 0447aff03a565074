import { ListObjectsV2Command } from "@aws-sdk/client-s3";
import { WeirError } from "../../errors/weir-error.js";
import type { Entry } from "../storage/storage.js";
import type { Link } from "./client.js";
import { s3Error } from "./s3-error.js";

export interface Listing {
  readonly prefix: string;
  /** Leaves out what is in folders below the prefix. */
  readonly isShallow?: boolean;
  readonly after?: string | undefined;
  readonly pageSize?: number;
}

/** The objects under a prefix, a page at a time. An entry's version is its ETag. */
export async function* listObjects(
  { client, bucket, signal }: Link,
  listing: Listing,
): AsyncGenerator<Entry[]> {
  const address = `s3://${bucket}/${listing.prefix}`;
  const request = {
    Bucket: bucket,
    Prefix: listing.prefix,
    Delimiter: listing.isShallow ? "/" : undefined,
    StartAfter: listing.after,
    MaxKeys: listing.pageSize,
    // XML cannot carry every character of a key.
    EncodingType: "url" as const,
  };
  let token: string | undefined;
  do {
    const page = await client
      .send(new ListObjectsV2Command({ ...request, ContinuationToken: token }), { abortSignal: signal })
      .catch((error: unknown) => Promise.reject(s3Error("list", address, error)));
    if (page.IsTruncated && (!page.NextContinuationToken || page.NextContinuationToken === token))
      throw new WeirError(
        "would_lose_data",
        `cannot list ${address}: the server gives no way to the next page`,
      );
    token = page.IsTruncated ? page.NextContinuationToken : undefined;
    const entries = (page.Contents ?? []).map(({ Key = "", Size = 0, LastModified, ETag = "" }) => ({
      name: page.EncodingType === "url" ? decodeURIComponent(Key.replaceAll("+", " ")) : Key,
      size: Size,
      modified: LastModified?.getTime() ?? 0,
      version: ETag,
    }));
    // Consoles make such objects to show empty folders.
    yield entries.filter(({ name }) => !name.endsWith("/"));
  } while (token !== undefined);
}
