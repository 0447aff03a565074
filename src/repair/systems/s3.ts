import { locationOf } from "../../transport/s3/address.js";
import { ObjectLog } from "../../transport/s3/log.js";
import type { ConnectionOptions } from "../../transport/s3/options.js";
import { bucketOf } from "../../transport/s3/sides.js";
import { folderOf, isPattern, selectionOf } from "../../transport/storage/selection.js";
import type { Endpoint } from "../../transport/transport.js";
import { LEDGER, partsReader } from "./parts.js";
import type { System } from "./system.js";

type S3Endpoint = Endpoint<unknown, ConnectionOptions>;

export const s3System: System = {
  async reader({ endpoint }, context) {
    const place = { target: locationOf(endpoint.target).key, address: endpoint.address };
    return partsReader(bucketOf(endpoint as S3Endpoint, context), place, context);
  },
  journal({ endpoint }, context) {
    const { key } = locationOf(endpoint.target);
    const folder = isPattern(key) ? selectionOf(key).folder : folderOf(key);
    const log = new ObjectLog(bucketOf(endpoint as S3Endpoint, context), `${folder}${LEDGER}/`);
    return {
      address: log.address,
      readNew: () => log.readNew(),
      append: (entries) => log.append(entries.map(({ value }) => value)),
      close: () => log.close(),
    };
  },
};
