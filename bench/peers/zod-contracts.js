import { z } from "zod";

const dateTime = () => z.iso.datetime({ offset: true });

/** The schemas of the example contracts, as a user of zod would write them. */
export const ZOD_CONTRACTS = {
  orders: () =>
    z.object({
      order_id: z.guid(),
      email: z.email().optional(),
      amount: z.number(),
      currency: z.enum(["EUR", "USD"]),
      created_at: dateTime(),
      refund: z.number().optional(),
      items: z
        .array(z.object({ sku: z.string().min(1), quantity: z.int().min(1), price: z.number().min(0) }))
        .optional(),
    }),

  "page-views": () =>
    z.strictObject({
      view_id: z.guid(),
      visitor_id: z.union([z.string(), z.int()]),
      url: z.url(),
      referrer: z.url().nullish(),
      viewed_at: dateTime(),
      load_ms: z.int().nullish(),
      ip: z.string().optional(),
      device: z.strictObject({
        platform: z.enum(["ios", "android", "web"]),
        os_version: z.string().nullish(),
      }),
      experiments: z.array(z.strictObject({ name: z.string(), variant: z.string() })).optional(),
    }),

  shipments() {
    const shipment = z.object({
      shipment_id: z.string().regex(/^SHP-[0-9]{8}$/),
      order_id: z.guid(),
      address: z.object({
        street: z.string(),
        postcode: z.string(),
        country: z.enum(["DE", "FR", "NO", "SE", "US"]),
      }),
      weight_kg: z.number().positive(),
      tracking_number: z.string().nullable(),
      shipped_at: dateTime(),
      delivered_at: dateTime(),
    });
    const state = (status, optional) => shipment.partial(optional).extend({ status: z.literal(status) });
    return z.discriminatedUnion("status", [
      state("created", { weight_kg: true, tracking_number: true, shipped_at: true, delivered_at: true }),
      state("shipped", { delivered_at: true }),
      state("delivered", {}),
    ]);
  },
};
