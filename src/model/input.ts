import * as z from "zod";
import { limits } from "./limits";

// The parts that every input is built from, each with its limit.

function textOf(most: number): z.ZodString {
  return z.string().max(most, `holds more than ${most} characters`);
}

export const textSchema = textOf(limits.textLength);
/** A title, a name or an identifier. */
export const nameSchema = textOf(limits.titleLength);
export const pathSchema = textOf(limits.pathLength);

export type List<Item extends z.ZodType> = z.ZodPreprocess<z.ZodArray<Item>, z.input<Item>[]>;

/** zod would check every entry before it counts them, and millions of bad ones keep it busy for many seconds. */
export function listOf<Item extends z.ZodType>(
  item: Item,
  most: number = limits.listLength,
  message = `holds more than ${most} entries`,
): List<Item> {
  return z.preprocess(
    (value: z.input<Item>[]) => (Array.isArray(value) ? value.slice(0, most + 1) : value),
    z.array(item).max(most, message),
  );
}

/** An object with keys of the sender's choosing. */
export function recordOf<Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodString, Value> {
  return z
    .record(nameSchema, value, "must be an object")
    .refine(
      (record) => JSON.stringify(record).length <= limits.textLength,
      `holds more than ${limits.textLength} characters`,
    );
}
