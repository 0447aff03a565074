import { WeirError } from "../../../../errors/weir-error.js";
import type { SourceOptions } from "../options.js";
import { likelyList } from "../outline.js";
import type { Pager, Warn } from "./pager.js";
import { countOfMore, signOfMore } from "./signs.js";

/** An object is likely to be a list's wrapper if it is mostly that list, or has it under such a name. */
const WRAPPER_SHARE = 0.5;
const USUAL_LISTS = /^(data|records|results|rows|value)$/;

/** No paging. Unless the options say so, that may be an oversight, which only a sample can afford. */
export function singlePager({ paging, records }: SourceOptions, isSample: boolean, warn: Warn): Pager {
  return {
    first: {},
    after(page) {
      if (paging !== undefined) return undefined;
      const [lone] = page.isLoneObject ? page.records : [];
      const list = lone && records !== "$" ? likelyList(lone, records?.replace(/\?$/, "")) : undefined;
      const isWrapper =
        list !== undefined && (list.share > WRAPPER_SHARE || USUAL_LISTS.test(list.path) || signOfMore(page));
      if (isWrapper) {
        const remedy = `For the items of its list, set \`records: ${list.path}\`; to keep it whole, \`paging: { by: none }\``;
        warn(`one object is taken as the only record. ${remedy}`);
      }
      const [sign, count] = lone && !list ? [] : [signOfMore(page), lone ? undefined : countOfMore(page)];
      if (sign === undefined && count === undefined) return undefined;
      const says = sign ? `names a next page in ${sign}` : `counts more than it holds in ${count}`;
      const problem = `the answer ${says}, and there is no \`paging\``;
      if (!isSample)
        throw new WeirError(
          "would_lose_data",
          `${problem}. Set it, or \`paging: { by: none }\` for this page alone`,
        );
      warn(`${problem}, so only this one is read`);
      return undefined;
    },
  };
}
