import { defineKind } from "../store/kind.js";
import type { Store } from "../store/store.js";
import {
  checkedRecord,
  FORMAT,
  type WatermarkOwner,
  type WatermarkPlace,
  type WatermarkRecord,
} from "./watermark-record.js";

const WATERMARKS = defineKind<WatermarkRecord>("watermark");
const WRITE_CHECKS = defineKind<{ readonly weir: typeof FORMAT; readonly checks: number }>("writecheck");

export function watermarkInStore({ address, records }: Store, owner: WatermarkOwner): WatermarkPlace {
  const name = `the store ${address}`;
  const key = [owner.route, owner.reads];
  return {
    name,
    async load() {
      const found = await records.get(WATERMARKS, key);
      return found === undefined ? undefined : checkedRecord(found, owner, name);
    },
    save: (record) =>
      records.change(async (change) => {
        await change.get(WATERMARKS, key);
        change.put(WATERMARKS, key, record);
      }),
    // Only a write shows that the store's user may write.
    checkWritable: () =>
      records.change(async (change) => {
        const checks = ((await change.get(WRITE_CHECKS, key))?.checks ?? 0) + 1;
        change.put(WRITE_CHECKS, key, { weir: FORMAT, checks });
      }),
    async hasOthers() {
      const where = ({ reads }: WatermarkRecord) => reads !== owner.reads;
      return (await records.list(WATERMARKS, { prefix: [owner.route], where, limit: 1 })).items.length > 0;
    },
  };
}
