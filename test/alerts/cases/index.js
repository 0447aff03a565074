// Each alert's cases, by title. A case has:
//   replicas    as fleet.js takes them. The first one's contract is the one that is exported
//   at, step    the minute to look at (10), and the minutes between scrapes (0.5)
//   fires       the labels of each alert that fires, where they differ from those of payments on route pay
//   says        the summary and the description
//   sharedOnly  the case is about more than one contract's alerts
export * from "./budget.js";
export * from "./quality.js";
export * from "./route.js";
export * from "./violation-rate.js";
