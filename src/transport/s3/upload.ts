import { hash } from "node:crypto";
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  ListMultipartUploadsCommand,
  ListPartsCommand,
  PutObjectCommand,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import type { Link } from "./client.js";

const PIECE_BYTES = 8 * 1024 * 1024;
/** An upload has at most 10,000 pieces, so they grow after each so many, which makes room for 800 GB. */
const PIECES_PER_SIZE = 500;
/** If an upload is cancelled while it is still going on, its writer only tries again. */
const STALE_MS = 24 * 60 * 60 * 1000;
const CONTENT_TYPES: readonly (readonly [RegExp, string])[] = [
  [/\.gz$/i, "application/gzip"],
  [/\.parquet$/i, "application/vnd.apache.parquet"],
  [/\.csv$/i, "text/csv; charset=utf-8"],
  [/\.tsv$/i, "text/tab-separated-values; charset=utf-8"],
];

const typeOf = (key: string): string =>
  CONTENT_TYPES.find(([ending]) => ending.test(key))?.[1] ?? "application/x-ndjson";
const checked = (Body: Buffer) => ({ Body, ContentMD5: hash("md5", Body, "base64") });

/** With `IfNoneMatch: "*"`, the server refuses it if the key is taken. */
export async function putObject(
  link: Link,
  Key: string,
  bytes: Buffer,
  condition: { IfNoneMatch?: "*" } = {},
): Promise<void> {
  const request = { Bucket: link.bucket, Key, ContentType: typeOf(Key), ...checked(bytes), ...condition };
  await link.client.send(new PutObjectCommand(request), { abortSignal: link.signal });
}

/** In one request if it is small, and else in pieces. Either way, nobody sees the object before it is whole. */
export async function upload(link: Link, Key: string, content: AsyncIterable<Buffer>): Promise<void> {
  const { client, bucket: Bucket, signal: abortSignal } = link;
  const Parts: { PartNumber: number; ETag: string | undefined }[] = [];
  let UploadId: string | undefined;
  let [held, size]: [Buffer[], number] = [[], 0];

  async function sendPiece(): Promise<void> {
    const begin = new CreateMultipartUploadCommand({ Bucket, Key, ContentType: typeOf(Key) });
    UploadId ??= (await client.send(begin, { abortSignal })).UploadId;
    const PartNumber = Parts.length + 1;
    const request = { Bucket, Key, UploadId, PartNumber, ...checked(Buffer.concat(held)) };
    [held, size] = [[], 0];
    Parts.push({
      PartNumber,
      ETag: (await client.send(new UploadPartCommand(request), { abortSignal })).ETag,
    });
  }

  try {
    for await (const chunk of content) {
      // Some servers want all pieces but the last to be of one size.
      for (let rest = chunk; rest.length > 0; ) {
        const room = PIECE_BYTES * (1 + Math.floor(Parts.length / PIECES_PER_SIZE)) - size;
        if (room === 0) await sendPiece();
        else held.push(rest.subarray(0, room));
        size += Math.min(room, rest.length);
        rest = rest.subarray(room);
      }
    }
    if (UploadId === undefined) return await putObject(link, Key, Buffer.concat(held));
    await sendPiece();
    const complete = new CompleteMultipartUploadCommand({
      Bucket,
      Key,
      UploadId,
      MultipartUpload: { Parts },
    });
    await client.send(complete, { abortSignal });
  } catch (error) {
    if (UploadId !== undefined) await cancel(link, Key, UploadId);
    throw error;
  }
}

/** What a killed run had uploaded is unseen, and paid for until it is cancelled. */
export async function cancelStale(
  link: Link,
  Prefix: string,
  isOwn: (key: string) => boolean,
  now = Date.now(),
): Promise<void> {
  const list = new ListMultipartUploadsCommand({ Bucket: link.bucket, Prefix });
  const { Uploads = [] } = await link.client.send(list, { abortSignal: link.signal });
  for (const { Key = "", UploadId, Initiated } of Uploads) {
    if (!UploadId || !isOwn(Key)) continue;
    const began = Initiated ?? (await firstPieceTime(link, Key, UploadId));
    if (began && now - began.getTime() > STALE_MS) await cancel(link, Key, UploadId);
  }
}

/** For a server that does not say when an upload began. */
async function firstPieceTime(
  { client, bucket: Bucket, signal }: Link,
  Key: string,
  UploadId: string,
): Promise<Date | undefined> {
  const list = new ListPartsCommand({ Bucket, Key, UploadId, MaxParts: 1 });
  return (await client.send(list, { abortSignal: signal }).catch(() => undefined))?.Parts?.[0]?.LastModified;
}

/** If this fails, a later run does it. */
async function cancel(
  { client, bucket: Bucket, timeoutMs }: Link,
  Key: string,
  UploadId: string,
): Promise<void> {
  const abortSignal = AbortSignal.timeout(timeoutMs);
  await client
    .send(new AbortMultipartUploadCommand({ Bucket, Key, UploadId }), { abortSignal })
    .catch(() => {});
}
