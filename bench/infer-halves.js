import { createRequire } from "node:module";

/** Infers a contract from the first, third, fifth… example of each GitHub event, and tries it on the others. */
export function tryHalves({ Profile, draftContract, parseContract }) {
  const events = createRequire(import.meta.url)("@octokit/webhooks-examples");
  const tally = () => ({ accepted: 0, total: 0 });
  const [learnt, others, ofMany] = [tally(), tally(), tally()];
  const causes = new Map();
  const usable = events.filter(({ examples }) => examples.length > 1);
  for (const { name, examples } of usable) {
    const [samples, rest] = [0, 1].map((half) => examples.filter((_, index) => index % 2 === half));
    const profile = new Profile();
    for (const sample of samples) profile.add(sample);
    const contract = parseContract(draftContract(profile, name).text);
    const count = (payload, ...tallies) => {
      const { valid, errors } = contract.check(payload);
      for (const each of tallies) {
        each.total++;
        each.accepted += Number(valid);
      }
      for (const code of new Set(errors.map((error) => error.code)))
        causes.set(code, (causes.get(code) ?? 0) + 1);
    };
    for (const sample of samples) count(sample, learnt);
    for (const payload of rest) count(payload, others, ...(samples.length >= 5 ? [ofMany] : []));
  }
  const share = ({ accepted, total }) =>
    `${accepted} of ${total} accepted (${((100 * accepted) / total).toFixed(1)}%)`;
  const byCount = [...causes].sort((a, b) => b[1] - a[1]);
  return [
    `${usable.length} events with two examples or more`,
    `the half that was learnt from: ${share(learnt)}`,
    `the other half: ${share(others)}`,
    `  where there were five samples or more: ${share(ofMany)}`,
    `  rejected for: ${byCount.map(([code, count]) => `${code} ${count}`).join(", ")}`,
  ].join("\n");
}
