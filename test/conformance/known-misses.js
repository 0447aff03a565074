/** The suite's optional tests that Weir fails, and why. Any other miss fails the run. */
export const KNOWN_MISSES = [
  {
    test: /^draft4\/zeroTerminatedFloats\.json/,
    why: "Weir takes 1.0 for an integer in every draft, as the drafts since 6 demand.",
  },
  {
    test: /^draft7\/content\.json/,
    why: "contentEncoding and contentMediaType are annotations, as draft 7 allows and later drafts demand.",
  },
];
