import { parse } from "yaml";
import { draftContract, Profile } from "../../src/evolution/infer/index.js";
import { parseContract } from "../../src/index.js";

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The draft of these samples, which is checked to load and to accept each of them. */
export function infer(samples) {
  const profile = new Profile();
  for (const sample of samples) profile.add(sample);
  const draft = draftContract(profile, "things");
  const contract = parseContract(draft.text);
  for (const sample of samples) contract.assert(sample);
  return {
    ...draft,
    contract,
    get schema() {
      return parse(draft.text).schema;
    },
  };
}
