import * as z from "zod";
import { importTasks } from "../engine/tasks/import";
import { boardSchema, boardVersion } from "../model/board";
import { briefSchema } from "../model/brief";
import { listOf } from "../model/input";
import { limits } from "../model/limits";
import { imageSchema } from "../model/operations";
import { parseOrRefuse, Refusal } from "../model/refusal";
import { readAttachment, withAttachments } from "./attachments";
import type { Core } from "./core";

/** An export is a board file that also holds its images, as base64, by attachment id. */
const exportSchema = boardSchema.extend({ images: z.record(z.string(), imageSchema.shape.data).default({}) });

const briefsSchema = z.object({
  tasks: z.array(
    briefSchema
      .omit({ extra: true })
      .extend({ attachments: listOf(imageSchema.pick({ name: true }), limits.attachments) }),
  ),
});
const countSchema = z.object({ tasks: listOf(z.unknown(), limits.tasks) });

export async function exportBoard({ state: { board }, folder }: Core): Promise<string> {
  const images: Record<string, string> = {};
  for (const { id, file } of board.tasks.flatMap(({ attachments }) => attachments)) {
    const data = await readAttachment(folder, file).catch(() => undefined);
    if (data) images[id] = data;
  }
  return `${JSON.stringify({ ...board, images }, undefined, 2)}\n`;
}

/** Resolves with the identifiers of the tasks that were added. */
export function importBoard(core: Core, input: unknown): Promise<string[]> {
  const version = z.object({ version: z.int() }).safeParse(input).data?.version;
  if (version === undefined) throw new Refusal("This is not an exported board: it has no `version`.");
  if (version > boardVersion) throw new Refusal("This board was exported by a newer Jidoka. Update, then import it.");
  parseOrRefuse(countSchema, input);
  const { tasks, images } = parseOrRefuse(exportSchema, input);
  // A board file may hold longer values than an input may.
  parseOrRefuse(briefsSchema, { tasks });
  const known = new Set(core.state.board.tasks.map(({ uuid }) => uuid));
  const carried = tasks
    .flatMap(({ uuid, attachments }) => (known.has(uuid) ? [] : attachments))
    .flatMap(({ id, name }) => (Object.hasOwn(images, id) ? [{ id, name, data: images[id] ?? "" }] : []));

  return withAttachments(core.folder, carried, (written) => {
    const copies = new Map(carried.map(({ id }, index) => [id, written[index]]));
    const relinked = tasks.map((task) => ({
      ...task,
      attachments: task.attachments.flatMap(({ id }) => copies.get(id) ?? []),
    }));
    return core.state.command(importTasks, relinked);
  });
}
