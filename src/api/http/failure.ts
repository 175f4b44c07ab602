import type { ContentfulStatusCode } from "hono/utils/http-status";
import type * as z from "zod";
import { causesOf, excerpt, type Issue, Refusal } from "../../model/refusal";

/** An answer other than success, in one of Stride's error shapes. */
export class Failure extends Error {
  constructor(
    readonly status: ContentfulStatusCode,
    readonly body: Record<string, unknown>,
  ) {
    super(`HTTP ${status}`);
  }
}

/** Gives a route's own status to what the board refuses. */
export function refusedAs(statuses: Partial<Record<Refusal["code"], ContentfulStatusCode>>): (error: unknown) => never {
  return (error) => {
    const status = error instanceof Refusal && statuses[error.code];
    throw status ? new Failure(status, { error: error.message }) : error;
  };
}

const issuesPerField = 3;

/** Each invalid field is named, but a list can be wrong in thousands of places. */
export function shown({ issues }: z.ZodError): Issue[] {
  return [...groupBy(causesOf(issues), ({ path }) => path[0]).values()].flatMap((found) =>
    found.slice(0, issuesPerField),
  );
}

type FieldErrors = Record<string, unknown[]>;

/** `{ title: ["…"], key_files: [{}, { position: ["…"] }] }`: a list of objects has one entry for each item. */
export function fieldErrors(issues: Issue[]): FieldErrors {
  const errors: FieldErrors = {};
  for (const [field, found] of groupBy(issues, ({ path }) => String(path[0] ?? "base"))) {
    const nested = found.filter(({ path }) => typeof path[1] === "number" && path.length > 2);
    const length = nested.reduce((most, { path }) => Math.max(most, Number(path[1]) + 1), 0);
    const items = groupBy(nested, ({ path }) => path[1]);
    const itemErrors = (index: number): FieldErrors =>
      fieldErrors((items.get(index) ?? []).map(({ path, message }) => ({ path: path.slice(2), message })));
    errors[field] =
      length > 0 ? Array.from({ length }, (_, index) => itemErrors(index)) : found.map(({ message }) => message);
  }
  return errors;
}

function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return groups;
}

/** Stride's words for a missing field, which its clients look for. */
export const blankAware: z.core.ParseContext<z.core.$ZodIssue> = {
  error: ({ input }) => (input === undefined || input === null ? "can't be blank" : undefined),
};

export function parseFields<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input, blankAware);
  if (!result.success) throw new Failure(422, { errors: fieldErrors(shown(result.error)) });
  return result.data;
}

export function failureList(error: string, issues: Issue[], more?: object): Failure {
  const failures = [...groupBy(issues, ({ path }) => String(path[0]))].map(([field, found]) => ({
    field,
    errors: found.map(({ path, message }) => ({ field: excerpt(path.join("."), 80), message })),
  }));
  return new Failure(422, { error, failures, ...more });
}
