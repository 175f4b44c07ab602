/** Makes a value stay text in one place of a request. */
export type Escape = (value: string) => string;

export const asIs: Escape = (value) => value;
export const forUrl: Escape = (value) => encodeURIComponent(Buffer.from(value).toString());
export const forJson: Escape = (value) => JSON.stringify(value).slice(1, -1);
export const forHeader: Escape = (value) => value.replace(/\s+/g, " ").replace(/[^ -~]+/g, forUrl);
export const forMarkup: Escape = (value) => value.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
export const forMarkdown: Escape = (value) => value.replace(/[\\*_~`|[]/g, "\\$&");
const forXml: Escape = (value) => forMarkup(value).replace(/"/g, "&quot;").replace(/'/g, "&apos;");

export function escapeFor(contentType: string): Escape {
  if (/json/i.test(contentType)) return forJson;
  if (/x-www-form-urlencoded/i.test(contentType)) return forUrl;
  return /xml|html/i.test(contentType) ? forXml : asIs;
}

/** In `{ "a": {{title}} }` the title is a string too, and can never be a list or a number. */
export function withQuotedVariables(json: string): string {
  return json.replace(/"(?:\\.|[^"\\])*"|\{\{\s*\w+\s*\}\}/g, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
}
