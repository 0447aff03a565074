/** Messages choose their keys, so what is kept of them has bounds. */
const MOST_KEYS = 2000;
const LONGEST_KEY = 100;

/** A key at one place in a route's messages, with what came after it the last time. */
export interface KnownKey {
  readonly name: string;
  /** With its quotes. */
  readonly bytes: Uint8Array;
  next: KnownKey | undefined;
  /** The keys of the object that it holds, or of the objects in its array. */
  readonly members: Map<string, KnownKey>;
  first: KnownKey | undefined;
  /** Keeps V8's layout for a wide object alive. */
  sample: object | undefined;
}

/** The keys that messages have had, as a tree. */
export class KnownKeys {
  readonly root = keyNamed("");
  #room = MOST_KEYS;

  /** Undefined for a key that cannot be kept, or that an assignment would not simply add to an object. */
  memberOf(parent: KnownKey, name: string): KnownKey | undefined {
    const known = parent.members.get(name);
    if (known || this.#room === 0 || name.length > LONGEST_KEY || name in Object.prototype) return known;
    const key = keyNamed(name);
    parent.members.set(key.name, key);
    this.#room--;
    return key;
  }
}

function keyNamed(given: string): KnownKey {
  // As a property's name it is V8's one copy of that text, and no longer a slice that keeps its message alive.
  const [name = given] = Object.keys({ [given]: true });
  const bytes = Uint8Array.from(Buffer.from(`"${name}"`));
  return { name, bytes, next: undefined, members: new Map(), first: undefined, sample: undefined };
}
