const MAX_KEY_BYTES = 1024;
/** Wider than AWS allows today, as old buckets and other servers have such names. */
const BUCKET = /^[a-z\d][\w.-]*$/i;

export interface Location {
  readonly bucket: string;
  /** As it is written: nothing in it is decoded. A whole bucket's is empty. */
  readonly key: string;
}

export function locationOf(target: string): Location {
  const [, bucket = "", key = ""] = /^\/\/([^/]*)\/?(.*)$/s.exec(target) ?? [];
  return { bucket, key };
}

/** A key may have an `@`, but after a bucket's name. What has one there is a secret, which may hold slashes. */
export const printable = (target: string): string =>
  `s3:${/^\/*[^/]*[:@]/.test(target) ? target.replace(/^(\/*).*@/s, "$1") : target}`;

export function badAddress(target: string): string | undefined {
  const { bucket, key } = locationOf(target);
  if (printable(target) !== `s3:${target}`) return "credentials go in the s3 section, and not in the address";
  if (!BUCKET.test(bucket)) return "the form is s3://BUCKET/KEY. A server's URL goes in s3.endpoint";
  return Buffer.byteLength(key) > MAX_KEY_BYTES ? `a key has at most ${MAX_KEY_BYTES} bytes` : undefined;
}

/** As a sink names it: parts at the top of a bucket have no slash to end in. */
export const sinkKeyOf = (target: string): string => locationOf(target).key || "*.jsonl";
