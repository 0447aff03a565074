import type { AST } from "@eslint-community/regexpp";
import { Automaton, type State, Unmodelled } from "./automaton.js";
import { type CharacterSets, has, representatives } from "./character-sets.js";

/** How often RegExp may come to the same place in the pattern at the same place in the text. */
const MAX_VISITS = 32;
/** A pattern that takes longer than this to study is taken to be risky. */
const MAX_STEPS = 500_000;

/** For each state that waits for a character, how many attempts have come to it. */
type Attempts = Map<State, number>;

/**
 * Whether RegExp is sure to take linear time. It follows all attempts at once over every possible text. If
 * their number stays bounded, so does the work for each character; `(a+)+$` doubles it, and `a+$` adds one.
 */
export function backtracksLittle(pattern: AST.Pattern, characters: CharacterSets): boolean {
  try {
    return staysBounded(new Automaton(pattern, characters));
  } catch (error) {
    if (error instanceof Unmodelled) return false;
    throw error;
  }
}

function staysBounded({ start, sets }: Automaton): boolean {
  const alphabet = representatives([...sets]);
  const seen = new Set<string>();
  const pending: Attempts[] = [];
  let steps = 0;

  /** Takes the attempts, and a new one that starts here, as far as they go without another character. */
  function settle(arrivals: Attempts, previous: number | undefined): boolean {
    const visits: Attempts = new Map();
    const stack: [State, number][] = [[start, 1], ...arrivals];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      const [state, count] = top;
      const total = (visits.get(state) ?? 0) + count;
      if (total > MAX_VISITS || ++steps > MAX_STEPS) return false;
      visits.set(state, total);
      if (state.takes || (state.notAfter && previous !== undefined && has(state.notAfter, previous)))
        continue;
      for (const next of state.next) stack.push([next, count]);
    }
    const waiting = [...visits].filter(([state]) => state.takes).sort(([a], [b]) => a.id - b.id);
    const key = waiting.map(([state, count]) => `${state.id}*${count}`).join();
    if (!seen.has(key)) pending.push(new Map(waiting));
    seen.add(key);
    return true;
  }

  if (!settle(new Map(), undefined)) return false;
  for (const attempts of pending) {
    steps += attempts.size * alphabet.length;
    if (!alphabet.every((code) => settle(advance(attempts, code), code))) return false;
  }
  return true;
}

function advance(attempts: Attempts, code: number): Attempts {
  const arrivals: Attempts = new Map();
  for (const [{ takes = [], next }, count] of attempts) {
    if (!has(takes, code)) continue;
    // The first attempt to reach a certain match is the last one made.
    for (const state of next) arrivals.set(state, state.certain ? 1 : (arrivals.get(state) ?? 0) + count);
  }
  return arrivals;
}
