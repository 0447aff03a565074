const WORD = /^[A-Za-z_]\w{0,59}$/;
const SYSTEM_CODE = /^(E[A-Z]{2,20}|(ERR|UND_ERR|EAI)_[A-Z_]{1,60})$/;
/** The first frame that is in a file of its own, and not in Node or a package. */
const FRAME = /^\s+at (?!.*(?:node:|node_modules)).*?([^\s/\\(?]+)(?:\?[^\s:]*)?(:\d+):\d+\)?$/m;

/** What a user's code threw, as `TypeError at clean.js:3`. Its text may quote a message, and is left out. */
export function describeThrown(thrown: unknown): string {
  if (!(thrown instanceof Error)) return "a value that is no Error";
  const code = [thrown, thrown.cause]
    .map((each) => String(Object(each).code))
    .find((each) => SYSTEM_CODE.test(each));
  const [stack, text] = [String(thrown.stack), String(thrown.message)];
  const [, file, line] =
    (stack.includes(text) && FRAME.exec(stack.slice(stack.indexOf(text) + text.length))) || [];
  const name = WORD.test(thrown.name) ? thrown.name : "Error";
  return `${name}${code ? ` (${code})` : ""}${file ? ` at ${file}${line}` : ""}`;
}
