import type { Location } from "../../shell/location.js";
import { ContractPage } from "./contract.js";
import { ContractList } from "./list.js";

export function ContractsPage({ path: [, name], query }: Location) {
  return name === undefined ? <ContractList query={query} /> : <ContractPage name={name} query={query} />;
}
