import { type CharacterSet, has, representatives } from "../../../pattern/character-sets.js";
import type { Solving } from "./answer.js";
import type { Language, Position } from "./language.js";

const MAX_VISITS = 20_000;
/** A witness is made of these where it can be, the earlier first. */
const READABLE = Array.from(
  "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ-_.:/@+ !#$%&'()*,;<=>?[]^`{|}~\"\\é",
  (character) => character.charCodeAt(0),
);

export interface TextGoal {
  readonly inside: readonly Language[];
  readonly outside: readonly Language[];
  readonly least: number;
  readonly most: number;
}

/** The shortest text in all of some languages and in none of the others, by walking them all at once. */
export function shortestText(goal: TextGoal, solving: Solving): { value: string } | "none" | "unknown" {
  const { inside, least, most } = goal;
  const languages = [...inside, ...goal.outside.filter(({ exact }) => exact)];
  const alphabet = alphabetOf(languages.flatMap(({ sets }) => [...sets]));
  const queue = [{ text: "", length: 0, positions: languages.map(({ start }) => start) }];
  const seen = new Set<string>();
  for (const { text, length, positions } of queue) {
    const at = (index: number): Position => positions[index] ?? [];
    const isRight = (language: Language, index: number) =>
      language.accepts(at(index), length === 0) === index < inside.length;
    if (length >= least && languages.every(isRight)) return { value: text };
    if (queue.length > MAX_VISITS || !solving.spend(alphabet.length * languages.length)) return "unknown";
    if (length >= most) continue;
    for (const character of alphabet) {
      const next = languages.map((language, index) => language.after(at(index), character));
      const key = `${Math.min(length + 1, least)} ${next.join(" ")}`;
      if (seen.has(key)) continue;
      seen.add(key);
      queue.push({ text: text + String.fromCodePoint(character), length: length + 1, positions: next });
    }
  }
  return "none";
}

/** One character for each group that the sets tell apart. */
function alphabetOf(sets: readonly CharacterSet[]): number[] {
  const groups = new Map<string, number>();
  for (const character of [...READABLE, ...representatives(sets)]) {
    const group = sets.map((set) => Number(has(set, character))).join("");
    if (!groups.has(group)) groups.set(group, character);
  }
  return [...groups.values()];
}
