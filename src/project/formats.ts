import { messageOf } from "../model/refusal";
import { salvageJson } from "../store/text";

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The table at a path of keys, or an empty one. */
export function tableAt(value: unknown, ...keys: string[]): Table {
  const found = keys.reduce((table, key) => (isTable(table) ? table[key] : undefined), value);
  return isTable(found) ? found : {};
}

export function stringsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : [];
}

/** Parses JSON, TOML or YAML, by the file's name. The error's message is the rest of a sentence about the file. */
export async function parseTable(text: string, file: string): Promise<Table> {
  const parse = /\.toml$/i.test(file) ? parseToml : /\.ya?ml$/i.test(file) ? parseYaml : parseJson;
  const value = await parse(text);
  if (!isTable(value)) throw new Error("does not hold keys and values");
  return value;
}

/** Nothing is salvaged from a damaged file: half of a command can be another command. */
function parseJson(text: string): unknown {
  const { value, damage } = salvageJson(text);
  if (damage) throw new Error(damage);
  return value;
}

async function parseToml(text: string): Promise<unknown> {
  const { parse, TomlError } = await import("smol-toml");
  try {
    return parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    const place = error instanceof TomlError ? ` at line ${error.line}` : "";
    throw new Error(`is not valid TOML${place}: ${firstLine(error).replace("Invalid TOML document: ", "")}`);
  }
}

async function parseYaml(text: string): Promise<unknown> {
  const { parse } = await import("yaml");
  try {
    return parse(text, { logLevel: "error" }) ?? {};
  } catch (error) {
    throw new Error(`is not valid YAML: ${firstLine(error)}`);
  }
}

function firstLine(error: unknown): string {
  return messageOf(error).replace(/[:.]?(\n.*)?$/s, "");
}
