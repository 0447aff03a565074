import type { TransportContext } from "../transport/transport.js";
import type { Judge } from "./judge.js";

/** What a source has to know of a route's contracts to cut its input into messages. */
export type Expectations = Pick<TransportContext, "describesArrays" | "contracts">;

export function expectationsOf(judge: Judge, now: number): Expectations {
  return { describesArrays: judge.describesArrays(now), contracts: judge.leadingVersions(now) };
}
