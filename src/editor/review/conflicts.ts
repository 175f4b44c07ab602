import { readBlob, sidesOf, takeSide } from "../../git/sides";
import { findTask } from "../../model/board";
import type { Call } from "../area";
import { notify } from "../notify";
import { addressOf } from "../operate";
import { answered, pick } from "../pick";
import { type Conflict, offerLanding, openMergeEditor } from "./merge-editor";
import { noteOwnEdits } from "./own-edits";

export async function updateFromBase(call: Call): Promise<{ conflicts: string[] }> {
  const { project, task } = await call.task();
  const { identifier, worktree } = task;
  const { conflicts } = await project.runtime.operations.updateFromBase({ task: identifier });
  const argument = addressOf(project, identifier);
  if (call.interactive && conflicts.length === 0) {
    notify("info", `${identifier} is up to date with ${worktree?.base}.`);
  } else if (call.interactive) {
    notify(
      "warning",
      `${identifier} conflicts with ${worktree?.base} in ${conflicts.join(", ")}.`,
      { title: "Send to agent", command: "jidoka.sendConflictsToAgent", argument },
      { title: "Open merge tool", command: "jidoka.resolveConflicts", argument },
    );
  }
  return { conflicts };
}

/** Merges the base into the worktree, unless that is under way, and opens each conflict. */
export async function resolveConflicts(call: Call): Promise<{ conflicts: string[] }> {
  const { project, task } = await call.task();
  const { identifier } = task;
  const { conflicts } = await project.runtime.operations.updateFromBase({ task: identifier });
  const { path = "", base = "" } = findTask(project.runtime.board, identifier)?.worktree ?? {};
  let hasOpened = false;
  for (const file of conflicts) {
    const conflict = { project, identifier, base, path, file, sides: await sidesOf(path, file) };
    if (await isText(conflict)) {
      await openMergeEditor(conflict);
      hasOpened = true;
    } else if (call.interactive) {
      await takeSide(path, file, await answered(askForSide(conflict)));
      await noteOwnEdits(project, identifier, [file]);
    }
  }
  if (call.interactive && !hasOpened) await offerLanding(project, identifier);
  return { conflicts };
}

/** A file with no sides was staged or committed with its markers. */
async function isText({ path, file, sides: { task, base } }: Conflict): Promise<boolean> {
  if (!task || !base) return !task && !base;
  const contents = await Promise.all([task, base].map((blob) => readBlob(path, blob, file)));
  return !contents.some((bytes) => bytes.subarray(0, 8000).includes(0));
}

function askForSide({ identifier, base, file, sides }: Conflict): Promise<"task" | "base" | undefined> {
  return pick(`${file} cannot be merged line by line. Which side is right?`, [
    { label: sides.task ? `Keep ${identifier}'s version` : `Delete it, as ${identifier} did`, value: "task" },
    { label: sides.base ? `Keep ${base}'s version` : `Delete it, as ${base} did`, value: "base" },
  ]);
}
