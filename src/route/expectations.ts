import type { TransportContext } from "../transport/transport.js";
import type { Judge } from "./judge.js";

/** What a source has to know of a route's contracts to cut its input into messages, and a sink to lay out columns. */
export type Expectations = Pick<TransportContext, "describesArrays" | "contracts" | "outputContracts">;

export function expectationsOf(judge: Judge, now: number): Expectations {
  const contracts = judge.leadingVersions(now);
  return { describesArrays: judge.describesArrays(now), contracts, outputContracts: contracts };
}
