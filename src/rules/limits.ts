export const MAX_EXPRESSION_LENGTH = 100_000;
/** Of operators, calls and brackets inside one another. */
export const MAX_NESTING = 200;
/** Items that one rule may visit in one message. It stops a loop inside a loop. */
export const MAX_STEPS = 10_000_000;
/** Of a number in arithmetic, written out in full. Comparisons have no limit. */
export const MAX_DIGITS = 1000;
/** Of a text that a rule builds. */
export const MAX_TEXT_LENGTH = 32 * 1024 * 1024;
export const MAX_LIKE_PATTERN_LENGTH = 1000;

export const TOO_DEEP = `the expression is nested more than ${MAX_NESTING} deep`;
