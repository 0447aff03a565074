import { join } from "node:path";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { linesOf, refusalOf } from "../contracts/folder.js";
import { folderWith } from "../weir.js";

export const COMMERCE = `weir: 1
scheme: commerce
concepts:
  contact: { pii: true, constraints: { type: string, maxLength: 20 } }
  email: { broader: contact, constraints: { format: email } }
  amount: { unit: EUR, constraints: { type: number, minimum: 0 } }
  currency: { constraints: { enum: [EUR, USD] } }
`;

/** Loads a folder of `files` and the scheme above, or the one file of it that `at` names. */
export async function shop(files, { at = ".", ...options } = {}) {
  const folder = folderWith({ ".git/HEAD": "", "commerce.yaml": COMMERCE, ...files });
  const load = () => loadCatalog(join(folder.path, at), options);
  return {
    folder,
    load,
    contract: async () => (await load()).contracts[0],
    warnings: async () => linesOf((await load()).warnings, folder.path),
    refusal: () => refusalOf(load, folder.path),
  };
}

export const contractOf = async (text, name = "c.yaml") => (await shop({ [name]: text })).contract();

export const said = (contract, value) => contract.judge(value).findings.map(({ message }) => message);
