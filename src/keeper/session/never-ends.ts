/** What may stand in front of a program without changing what it does. */
const prefix = /^(?:\w+=\S*\s+|(?:nohup|exec|env|npx|bunx|(?:uv|poetry|pipenv) run|(?:bundle|pnpm) exec)\s+)+/;

const serversAndWatchers = [
  /^(?:npm|pnpm|yarn|bun|deno|make|just)(?: run| task)? (?:dev|start|serve|server|preview|storybook|start:dev|(?:\S+:)?watch)(?: |$)/,
  /^(?:next|nuxt|astro|ng|vite|webpack|hugo|jekyll|mkdocs|rails|flask|fastapi) (?:dev|start|serve|server|preview|run)(?: |$)/,
  /^(?:vite(?: -|$)|(?:nodemon|http-server|serve|uvicorn|gunicorn)(?: |$))/,
  /^(?:(?:node|tsx|bun|python3?|ruby|sh|bash) )?(?!\S*\b(?:tests?|spec)\/)(?:\S*\/)?server?\.\w+(?: |$)/,
  /^python3? (?:-m http\.server|manage\.py runserver)(?: |$)/,
  /^(?:node|tsx|tsc|jest|vitest|mocha|esbuild|rollup|webpack|vite)\b.* --watch(?:All)?(?: |$)/,
  /^tail -[fF] (?!.*--pid)/,
];

/** Whether a shell command is surely one that runs until it is stopped. In doubt it is not, and is waited for. */
export function neverEnds(command: string): boolean {
  const parts = command.split(/\|\||[;\n]|(?<![<>])&(?!>)/).map((part) => part.trim());
  const last = parts.findLast(Boolean) ?? "";
  // A reader that has seen enough ends the whole pipeline.
  if (/\|\s*(?:head|grep|sed)\b/.test(last)) return false;
  const words = last.replace(/\s+/g, " ").replace(prefix, "");
  return serversAndWatchers.some((pattern) => pattern.test(words));
}
