import * as z from "zod";
import type { Complexity } from "../../model/brief";
import { type List, listOf as limitedList, pathSchema, recordOf, textSchema } from "../../model/input";
import { limits } from "../../model/limits";

export const shortText = z.string().max(limits.titleLength, `should be at most ${limits.titleLength} character(s)`);

export function listOf<Item extends z.ZodType>(item: Item, most: number = limits.listLength): List<Item> {
  return limitedList(item, most, `should have at most ${most} item(s)`);
}

/** An object of which every field may be left out or null. */
export function optionalFields<Shape extends z.ZodRawShape>(
  shape: Shape,
): { [Key in keyof Shape]: z.ZodOptional<z.ZodNullable<Shape[Key]>> } {
  return Object.fromEntries(Object.entries(shape).map(([key, schema]) => [key, z.nullish(schema)])) as never;
}

export const freeObject = recordOf(z.unknown());

export const notesByTopic = recordOf(z.union([textSchema, listOf(textSchema)], "must hold only strings"));

/** Stride's guide uses a scale of five, and its server one of three. */
const complexities = {
  small: "small",
  medium: "medium",
  large: "large",
  trivial: "small",
  low: "small",
  high: "large",
  very_high: "large",
} as const satisfies Record<string, Complexity>;

export const complexity = z
  .enum(Object.keys(complexities) as (keyof typeof complexities)[])
  .transform((word): Complexity => complexities[word]);

export const relativePath = pathSchema
  .trim()
  .min(1, "can't be blank")
  .refine((path) => !/^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)|\0/i.test(path), "must be a relative path with no ..");

const testCategories = [
  "Happy path",
  "Boundary",
  "Error / exception",
  "Null / empty",
  "Concurrency",
  "Lifecycle / wiring",
  "Contract / serialization",
] as const;

export const testMatrix = listOf(
  z.object({
    category: z.enum(testCategories),
    ...optionalFields({
      behaviour: textSchema,
      test_name: textSchema,
      type: shortText.regex(/^(unit|integration|manual)( ?\/ ?(unit|integration|manual))*$/, "is invalid"),
      status: z.enum(["planned", "passing", "failing", "not_applicable"]),
      na_reason: textSchema,
      position: z.int(),
    }),
  }),
).refine(
  (rows) => rows.length === 0 || testCategories.every((wanted) => rows.some(({ category }) => category === wanted)),
  `must cover ${testCategories.join(", ")}`,
);
