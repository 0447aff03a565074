import { ContractFilter } from "../../parts/contract-filter.js";
import { Heading } from "../../parts/layout.js";
import type { Location } from "../../shell/location.js";
import { LineageView } from "./lineage-view.js";

export const LineagePage = ({ query: { contract } }: Location) => (
  <>
    <Heading title="Lineage" actions={<ContractFilter value={contract} />}>
      From producers to consumers.
    </Heading>
    <LineageView contract={contract} />
  </>
);
