import type { ContractSummary } from "../../api/shapes/contracts.js";
import { useEveryItem } from "../data/use-answer.js";
import { setQuery } from "../shell/location.js";
import { useSession } from "../shell/session.js";
import { Select } from "./controls.js";
import { Notice } from "./states.js";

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

export function UnkeptNotice({ what }: { what: string }) {
  if (useSession().server.keepsHistory) return null;
  return <Notice tone="plain">This Weir has no store, so {what} only since it started.</Notice>;
}
