import { commands } from "../../src/editor/commands";
import { limits } from "../../src/model/limits";
import { type SettingsGroup, settingsGroups } from "./settings";

/** Rewrites the tables between `<!-- name -->` and `<!-- /name -->`, and keeps the prose around them. */
export function withTables(page: string): string {
  const tables: Record<string, string> = {
    settings: settingsGroups().map(settingsTable).join("\n\n"),
    commands: commandsTable(),
    limits: limitsTable(),
  };
  return page.replace(
    /<!-- (\w+) -->[\s\S]*?<!-- \/\1 -->/g,
    (_, name: string) => `<!-- ${name} -->\n${tables[name]}\n<!-- /${name} -->`,
  );
}

function settingsTable({ title, properties }: SettingsGroup): string {
  const rows = Object.entries(properties).map(([key, schema]) => {
    const choices = schema.enum ? ` One of ${schema.enum.map((value) => code(String(value))).join(", ")}.` : "";
    return [code(key), code(JSON.stringify(schema.default, null, 1)), `${schema.markdownDescription}${choices}`];
  });
  return `### ${title}\n\n${table(["Setting", "Default", "Meaning"], rows)}`;
}

function commandsTable(): string {
  const rows = Object.entries(commands).map(([name, { title, hidden, key, argument, summary }]) => [
    `${hidden ? "" : `${title}<br>`}${code(`jidoka.${name}`)}`,
    code(key),
    code(argument),
    summary,
  ]);
  return table(["Command", "Key", "Argument", "What it does"], rows);
}

const limitNames: Record<keyof typeof limits, string> = {
  titleLength: "Characters in a title or a label",
  textLength: "Characters in a description, a message or a document",
  pathLength: "Characters in a path, such as a key file's",
  listLength: "Entries in one of a task's lists",
  files: "Files in a list of changed files",
  attachmentBytes: "Size of an attachment",
  attachments: "Attachments of a task",
  queuedMessages: "Messages that wait for one agent",
  tasks: "Tasks on a board, archived ones included",
  automaticMoves: "Automatic moves of a card in a row",
  requestBytes: "Size of an API request",
  importBytes: "Size of an imported board",
  keptOutputLength: "Characters kept of a run's output; the middle is dropped",
  keptHistory: "Entries kept of a task's history; the oldest are dropped",
  keptRuns: "Runs kept for a task; the oldest are dropped",
};

function limitsTable(): string {
  const rows = Object.entries(limits).map(([name, limit]) => [
    limitNames[name as keyof typeof limits],
    name.endsWith("Bytes") ? `${limit >> 20} MB` : limit.toLocaleString("en"),
  ]);
  return table(["What", "Limit"], rows);
}

function code(text: string | undefined): string {
  return text ? `\`${text.replace(/\s*\n\s*/g, " ")}\`` : "";
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n");
}
