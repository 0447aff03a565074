import { assembleDocument, type Origin } from "../../../document/assembled-document.js";
import { isJsonObject } from "../../../value/json-value.js";
import { refusal } from "../../refusal.js";
import type { ContractSource } from "../dialect.js";
import { given, type Json } from "./draft.js";
import { choicesIn, odcs } from "./index.js";

/** These say which contract it is, which the one that names the file decides. */
const IDENTITY = ["name", "version", "status"];

/**
 * A Weir contract with `schema: FILE#OBJECT`, as if all that the object gives were written in it.
 * Its own rules are added, and its own keys win.
 */
export function adoptObject<Source extends ContractSource>(source: Source, named: ContractSource): Source {
  const { document } = source;
  const [first, second] = odcs.translate(named.document.value as Json, named);
  if (!first || second) {
    const message = `${named.document.file} has several objects. Name one, as FILE#NAME. ${choicesIn(named)}`;
    throw refusal(document.problemAt(["schema"], message));
  }
  const { schema: _address, ...own } = document.value as Json;
  const stated = given(own);
  const theirs = Object.entries(first.document.value as Json).filter(([key]) => !IDENTITY.includes(key));
  const contract = { ...own };
  const origins: Origin[] = [];
  const trace = (at: Origin["at"], path = at) => origins.push({ at, document: first.document, path });

  for (const [key, value] of theirs) {
    const mine = stated[key];
    if (mine === undefined) {
      contract[key] = value;
      trace([key]);
    } else if (key === "rules" && Array.isArray(mine) && Array.isArray(value)) {
      contract.rules = [...mine, ...value];
      for (const index of value.keys()) trace([key, mine.length + index], [key, index]);
    } else if (key === "quality" && isJsonObject(mine) && isJsonObject(value)) {
      contract.quality = { ...value, ...mine };
      for (const name of Object.keys(value)) if (!(name in mine)) trace([key, name]);
    }
  }
  return { ...source, document: assembleDocument(document, contract, origins), warnings: first.warnings };
}
