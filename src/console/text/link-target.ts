/** Where a contract's text may lead: a web page or a mailbox. Any other scheme, such as `javascript:`, stays text. */
export function linkTarget(text: string): string | undefined {
  if (/^[\w.+-]+@[\w-]+(\.[\w-]+)+$/.test(text)) return `mailto:${text}`;
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? text : undefined;
}
