import type * as z from "zod";

/** Room for a list of files or the end of a script's output. Whoever quotes an input takes an `excerpt` of it first. */
const longestRefusal = 3000;
const longestList = 500;

/** A text of any size, fit to be quoted. The middle goes, since a message ends with its way out. */
export function excerpt(text: string, most = 200): string {
  if (text.length <= most) return text;
  const kept = Math.floor((most - 1) / 2);
  return `${text.slice(0, kept)}…${text.slice(-kept)}`.replace(/\p{Surrogate}/gu, "");
}

/** The first few of any number of problems. The last says how many more there are. */
export function firstFew(problems: string[]): string[] {
  const lines: string[] = [];
  for (const problem of problems) {
    if (lines.join("").length > longestList) {
      return [...lines.slice(0, -1), `${lines.at(-1)} (and ${problems.length - lines.length} more)`];
    }
    lines.push(excerpt(problem, longestList / 2));
  }
  return lines;
}

/** Something that the board will not do. The message is for a person; the code is for the API. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly code: "invalid" | "missing" | "conflict" | "forbidden";
  /** Which of several drafts was refused. */
  index?: number;

  constructor(message: string, code: Refusal["code"] = "invalid") {
    super(excerpt(message, longestRefusal));
    this.code = code;
  }
}

export type Issue = Pick<z.core.$ZodIssue, "path" | "message">;

/** One line for each of the first few things that are wrong. */
export function describeIssues(error: z.ZodError, root = ""): string[] {
  return firstFew(causesOf(error.issues).map((issue) => describeIssue(issue, root)));
}

/** `columns[2].role: Invalid option…` */
export function describeIssue({ path, message }: Issue, root: string): string {
  const place = path.reduce<string>(
    (text, key) => (typeof key === "number" ? `${text}[${key}]` : `${text}${text && "."}${excerpt(String(key), 60)}`),
    root,
  );
  return place ? `${place}: ${message}` : message;
}

/** What is worth saying of zod's issues, with limits first: a list that is too long may have any number of others. */
export function causesOf(issues: z.core.$ZodIssue[], above: PropertyKey[] = []): Issue[] {
  const isWrongType = ({ code, path }: z.core.$ZodIssue): boolean => code === "invalid_type" && path.length === 0;
  const rank = ({ code }: z.core.$ZodIssue): number => (code === "too_big" ? 0 : 1);
  return [...issues]
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((issue) => {
      const path = [...above, ...issue.path];
      // "A name or an object" fails in both branches; the one that got past the type check knows the cause.
      const closest = issue.code === "invalid_union" && issue.errors.find((branch) => !branch.some(isWrongType));
      if (closest) return causesOf(closest, path);
      return issue.code === "invalid_key" ? causesOf(issue.issues, path) : [{ path, message: issue.message }];
    });
}

export function parseOrRefuse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal(describeIssues(result.error).join("; "));
  return result.data;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
