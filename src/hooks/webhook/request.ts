import { unescape as fromUrl } from "node:querystring";
import type { HookOf } from "../../model/hook";
import { excerpt } from "../../model/refusal";
import { placeholder, type Variables } from "../../model/template";
import type { HookContext } from "../context";
import {
  asIs,
  type Escape,
  escapeFor,
  forHeader,
  forJson,
  forMarkdown,
  forMarkup,
  forUrl,
  withQuotedVariables,
} from "./escapes";
import { Secrets } from "./secrets";

export interface WebhookRequest {
  url: URL;
  init: { method: string; headers: Headers; body?: string };
  secrets: Secrets;
}

type Fill = (template: string, escapeVariable: Escape, escapeSecret?: Escape) => string;

export function buildRequest(hook: HookOf<"webhook">, context: HookContext): WebhookRequest {
  const { method = "POST" } = hook;
  const secrets = new Secrets();
  const fill = filler(context.variables(), secrets);
  const url = urlOf(hook.url, fill);

  const headers = new Headers({ "User-Agent": "Jidoka", "Idempotency-Key": context.run });
  if (url.username || url.password) {
    const credentials = takeCredentials(url);
    secrets.hide(credentials, "(hidden)");
    headers.set("Authorization", `Basic ${credentials}`);
  }
  for (const [name, template] of Object.entries(hook.headers ?? {})) {
    const value = fill(template, forHeader, (secret) => secret.trim());
    // The error of `Headers` would quote the value.
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\t -\xff]/.test(value)) {
      throw new Error(`The header "${name}" holds a character that HTTP does not allow.`);
    }
    headers.set(name, value);
  }
  if (method === "GET") return { url, init: { method, headers }, secrets };

  const template = typeof hook.body === "object" ? JSON.stringify(hook.body) : hook.body;
  const isJson = template === undefined || /^\s*(\{\s*["}]|\[\s*("|\{\s*"))/.test(template);
  const type = headers.get("Content-Type") ?? (isJson ? "application/json" : "text/plain; charset=utf-8");
  headers.set("Content-Type", type);
  const escapeValue = isJson ? forJson : escapeFor(type);
  const body =
    template === undefined
      ? defaultBody(context)
      : fill(escapeValue === forJson ? withQuotedVariables(template) : template, escapeValue);
  return { url, init: { method, headers, body }, secrets };
}

const reference = new RegExp(`\\$\\{env:([^}]+)\\}|${placeholder.source}`, "g");

/** One pass fills in both kinds of reference, so a title that reads `${env:TOKEN}` stays text. */
function filler(variables: Variables, secrets: Secrets): Fill {
  return (template, escapeVariable, escapeSecret = escapeVariable) =>
    template.replace(reference, (written: string, secret: string | undefined, name: string) => {
      if (secret) return escapeSecret(secrets.read(secret));
      return Object.hasOwn(variables, name) ? escapeVariable(variables[name] ?? "") : written;
    });
}

function urlOf(template: string, fill: Fill): URL {
  // A password may hold any character, but a secret in another place may be a whole piece of the address.
  const [, login = "", rest = ""] = /^(\s*\w+:\/\/[^/?#]*@)?(.*)/s.exec(template) ?? [];
  const text = (fill(login, forUrl) + fill(rest, forUrl, asIs)).trim();
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new Error(`${template} is not an http:// or https:// address.`);
  }
  // No escape keeps a title of ".." from leading to another path.
  if (template.includes("{{") && /^[^?#]*\/\.\.?([/?#]|$)/.test(text)) {
    throw new Error(`${template} would have "." or ".." in its path.`);
  }
  return new URL(text);
}

/** `fetch` refuses an address with a password in it. */
function takeCredentials(url: URL): string {
  const pair = fromUrl(`${url.username}:${url.password}`);
  url.username = "";
  url.password = "";
  return Buffer.from(pair).toString("base64");
}

function defaultBody({ task, from, to }: HookContext): string {
  const { uuid, identifier, title, description, worktree, pullRequest } = task();
  const move = from ? `moved from ${from.name} to ${to.name}` : `was created in ${to.name}`;
  return JSON.stringify({
    // Slack reads `<!channel>` in a title as a mention.
    text: forMarkup(`${identifier} ${title} ${move}`),
    // Discord refuses a message with no `content` or with over 2000 characters, and would ring `@everyone`.
    content: forMarkdown(excerpt(`${identifier} ${title} ${move}`, 1000)),
    allowed_mentions: { parse: [] },
    taskId: uuid,
    identifier,
    title,
    description,
    branch: worktree?.branch,
    pullRequest: pullRequest?.url,
    from: from ? { id: from.id, name: from.name } : null,
    to: { id: to.id, name: to.name },
  });
}
