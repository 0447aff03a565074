// Spelt out, since V8 runs a counted repeat as a loop, which is slower.
const UUID = new RegExp(`^${[8, 4, 4, 4, 12].map((digits) => "[0-9a-fA-F]".repeat(digits)).join("-")}$`);
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

export const isUuid = (text: string): boolean => UUID.test(text);
export const isBase64 = (text: string): boolean => text.length % 4 === 0 && BASE64.test(text);
