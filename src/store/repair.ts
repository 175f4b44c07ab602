import { randomUUID } from "node:crypto";
import * as z from "zod";
import { type Board, boardSchema } from "../model/board";
import { type Task, taskSchema } from "../model/task";
import type { RawBoard } from "./migrations";
import { salvageJson } from "./text";

type Fields = Record<string, unknown>;
const fieldsSchema = z.record(z.string(), z.unknown());

/**
 * Makes a valid board of one that a person or another release has written. A bad value costs its field and no more:
 * it is taken from the `earlier` board or reset. Each flaw is the path of such a value.
 */
export function repair(raw: RawBoard, entries: unknown[], earlier?: Board): { board: Board; flaws: string[] } {
  const flaws: string[] = [];
  const head = mend(boardSchema, { ...raw, tasks: [] }, [{}], (field) => flaws.push(field));
  const earlierTasks = new Map<unknown, Task>(earlier?.tasks.map((task) => [task.identifier, task]));

  const tasks = entries.flatMap((entry, index) => {
    const fields = fieldsSchema.safeParse(entry).data;
    if (!fields) {
      flaws.push(`tasks[${index}]`);
      return [];
    }
    const defaults = lastResort(fields, index);
    // A card that was added by hand leaves its numbers and dates to the board, which is no flaw.
    const { title: _title, column: _column, ...bookkeeping } = defaults;
    const written = "identifier" in fields ? fields : { ...bookkeeping, ...fields };
    const sources = [{ ...earlierTasks.get(fields.identifier) }, defaults];
    return [mend(taskSchema, written, sources, (field) => flaws.push(`tasks[${index}].${field}`))];
  });
  return { board: numbered({ ...head, tasks }, flaws), flaws };
}

/** Replaces each field that the schema rejects with the first candidate that it accepts. */
function mend<T>(schema: z.ZodType<T>, written: Fields, sources: Fields[], report: (field: string) => void): T {
  const parsed = schema.safeParse(written);
  if (parsed.success) return parsed.data;
  const fields = { ...written };
  const badFields = (error?: z.ZodError): string[] => error?.issues.map(({ path }) => String(path[0])) ?? [];

  for (const field of new Set(badFields(parsed.error))) {
    const accepts = (value: unknown): boolean => {
      if (value === undefined) delete fields[field];
      else fields[field] = value;
      return !badFields(schema.safeParse(fields).error).includes(field);
    };
    const value = written[field];
    if (typeof value === "string" && spellings(value.trim()).some(accepts)) continue;
    report(field);
    const soundEntries = Array.isArray(value) ? value.filter((entry) => accepts([entry])) : undefined;
    const candidates = [...sources.map((source) => source[field]), soundEntries];
    [...candidates.filter((candidate) => candidate !== undefined), undefined].some(accepts);
  }
  return schema.parse(fields);
}

/** What a person may have meant by `"High"`, `"w3"`, `"2"` or `"true"`. */
function spellings(text: string): unknown[] {
  const lower = text.toLowerCase();
  return [lower, text.toUpperCase(), ...(/^(true|false|-?\d+(\.\d+)?)$/.test(lower) ? [salvageJson(lower).value] : [])];
}

/** What a task cannot do without. The number 0 stands for "none yet". */
function lastResort({ title }: Fields, index: number): Fields {
  const now = Date.now();
  return {
    id: 0,
    uuid: randomUUID(),
    identifier: "W0",
    title: (typeof title === "string" && title.trim()) || "Untitled",
    column: "",
    position: index,
    createdAt: now,
    updatedAt: now,
  };
}

/** Brings the counters up to the tasks, and gives a card that was added or pasted by hand numbers of its own. */
function numbered(board: Board, flaws: string[]): Board {
  const counters = { ...board.counters };
  const raise = (key: string, to: number): number => {
    counters[key] = Math.max(counters[key] ?? 0, to);
    return to;
  };
  const next = (key: string): number => raise(key, (counters[key] ?? 0) + 1);
  for (const { id, identifier } of board.tasks) {
    raise("id", id);
    raise(identifier.charAt(0), Number(identifier.slice(1)));
  }

  const taken = new Set<string | number>([0, "W0"]);
  const unique = <Value extends string | number>(value: Value, fresh: () => Value): Value => {
    const result = taken.has(value) ? fresh() : value;
    taken.add(result);
    return result;
  };
  const tasks = board.tasks.map((task, index) => {
    const letter = task.identifier.charAt(0);
    const identifier = unique(task.identifier, () => `${letter}${next(letter)}`);
    const numbers = { identifier, id: unique(task.id, () => next("id")), uuid: unique<string>(task.uuid, randomUUID) };
    if (identifier === task.identifier) return { ...task, ...numbers };
    if (task.identifier !== "W0") flaws.push(`tasks[${index}].identifier`);
    // Two cards must never share a worktree or an agent.
    const { worktree: _worktree, session: _session, slot: _slot, ...rest } = task;
    return { ...rest, ...numbers };
  });
  return { ...board, counters, tasks };
}
