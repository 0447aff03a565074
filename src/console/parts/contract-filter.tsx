import type { ContractSummary } from "../../api/shapes/contracts.js";
import { useEveryItem } from "../data/use-answer.js";
import { setQuery } from "../shell/location.js";
import { Select } from "./controls.js";

export function ContractFilter({ value }: { value: string | undefined }) {
  const { data = [] } = useEveryItem<ContractSummary>(["contracts"]);
  return (
    <Select
      label="Contract"
      value={value}
      options={[["", "All"], ...data.map(({ name }) => name)]}
      onChange={(contract) => setQuery({ contract, cursor: null })}
    />
  );
}
