import * as z from "zod";
import type { Checkout } from "../checkout";
import { isTable, type Table } from "../formats";

/** The description of each kind of value ends the sentence "… must be". */
export const text = z.string().describe("a string");
export const list = z.array(z.string()).describe("a list of strings");
export const textOrList = z.union([text, list]).describe("a string or a list of strings");
export const flag = z.boolean().describe("true or false");
const table = z.custom<Table>(isTable).describe("a set of keys and values");

const note = /^([_$#]|\/\/|(comments?|description|notes?)$)/i;

/**
 * One table of a tool's file. A value of the wrong kind is reported and counts as absent, so the rest of the file still
 * works. A key is unknown if nothing has asked for it.
 */
export class Fields {
  private readonly asked = new Set<string>();
  private readonly sections: Fields[] = [];
  private readonly checkout: Checkout;
  readonly file: string;
  private readonly values: Table;
  private readonly prefix: string;

  constructor(checkout: Checkout, file: string, values: Table, prefix = "") {
    this.checkout = checkout;
    this.file = file;
    this.values = values;
    this.prefix = prefix;
  }

  get keys(): string[] {
    return Object.keys(this.values).filter((key) => !note.test(key));
  }

  get<T>(wanted: string, kind: z.ZodType<T>): T | undefined {
    const key = this.spellingOf(wanted);
    this.asked.add(key);
    const value = this.values[key];
    if (value === undefined || value === null) return undefined;
    const { success, data } = kind.safeParse(value);
    if (!success) this.checkout.report(this.file, `has a key ${this.prefix}${key} that must be ${kind.description}`);
    return data;
  }

  isSection(key: string): boolean {
    return isTable(this.values[this.spellingOf(key)]);
  }

  section(key: string): Fields {
    const section = new Fields(this.checkout, this.file, this.get(key, table) ?? {}, `${this.prefix}${key}.`);
    this.sections.push(section);
    return section;
  }

  /** Keys that the tool documents, and that mean nothing to Jidoka. */
  skip(...keys: string[]): void {
    for (const key of keys) this.asked.add(this.spellingOf(key));
  }

  unknownKeys(): string[] {
    const own = this.keys.filter((key) => !this.asked.has(key)).map((key) => this.prefix + key);
    return [...own, ...this.sections.flatMap((section) => section.unknownKeys())];
  }

  private spellingOf(wanted: string): string {
    if (Object.hasOwn(this.values, wanted)) return wanted;
    return this.keys.find((key) => key.toLowerCase() === wanted.toLowerCase()) ?? wanted;
  }
}
