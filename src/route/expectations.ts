import type { CompiledContract } from "../contract/compiled-contract.js";
import type { TransportContext } from "../transport/transport.js";
import type { Judge } from "./judge.js";
import { reshapes } from "./policy.js";

/** What a source has to know of a route's contracts to cut its input into messages, and a sink to lay out columns. */
export type Expectations = Pick<TransportContext, "describesArrays" | "contracts" | "outputContracts">;

export function expectationsOf(judge: Judge, now: number): Expectations {
  const contracts = judge.inputDescribedBy(now, judge.leadingVersions(now));
  return {
    describesArrays: judge.describesArrays(now),
    contracts,
    outputContracts: outputOf(judge, contracts, now),
  };
}

function outputOf(judge: Judge, inputs: CompiledContract[], now: number): CompiledContract[] {
  const { mode, wrapping, outputContract } = judge.policy;
  // The sink is given the wrapper, of which no contract speaks.
  if (wrapping?.envelope ?? wrapping?.payloadPath) return [];
  if (mode === "observe") return inputs;
  if (outputContract) return judge.outputVersions(now);
  return reshapes(judge.policy) ? [] : inputs;
}
