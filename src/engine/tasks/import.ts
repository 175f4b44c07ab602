import { findTask } from "../../model/board";
import type { Task } from "../../model/task";
import { note } from "../history";
import { followRoles } from "../moves/archive";
import { place } from "../moves/place";
import type { Step } from "../step";
import { nextNumber, refuseIfBoardFull } from "./create";

/** Adds an exported board's tasks as they were, and runs nothing. A task that is here already is left as it is. */
export function importTasks(step: Step, tasks: Task[]): string[] {
  const here = new Map(step.board.tasks.map(({ uuid, identifier }) => [uuid, identifier]));
  const incoming = tasks.filter(({ uuid }) => !here.has(uuid)).sort((a, b) => a.position - b.position);
  refuseIfBoardFull(step, incoming.length);

  // Those that can keep their identifiers go first, so that no new identifier takes one of theirs.
  const clashing = new Set(incoming.filter(({ identifier }) => findTask(step.board, identifier)));
  const names = new Map(tasks.map(({ identifier, uuid }) => [identifier, here.get(uuid) ?? identifier]));
  const added = [...incoming.filter((task) => !clashing.has(task)), ...clashing].map((task) => {
    const letter = task.identifier.charAt(0);
    const isTaken = findTask(step.board, task.identifier);
    const identifier = isTaken ? `${letter}${nextNumber(step, letter)}` : task.identifier;
    names.set(task.identifier, identifier);
    const copy = step.add({ ...atRest(task), id: nextNumber(step, "id"), identifier });
    place(step, copy);
    note(step, copy, "person", isTaken ? `Imported; it was ${task.identifier}.` : "Imported.");
    return copy;
  });
  for (const task of added) {
    task.dependencies = task.dependencies.flatMap((identifier) => names.get(identifier) ?? []);
    task.parent = names.get(task.parent) ?? "";
    task.validates = names.get(task.validates) ?? "";
    const [letter, number] = [task.identifier.charAt(0), Number(task.identifier.slice(1))];
    step.board.counters = { ...step.board.counters, [letter]: Math.max(step.board.counters[letter] ?? 0, number) };
  }
  followRoles(step);
  return added.map(({ identifier }) => identifier);
}

/** Without whatever was under way, or names a process or a folder of the machine that it came from. */
function atRest(task: Task): Task {
  const { session, slot, checking, arriving, discarding, claim, landing, mending, afterGoalBy, app, port, ...rest } =
    task;
  const { completion, worktree, afterGoal, runs } = task;
  return {
    ...rest,
    lapsed: undefined,
    completion: completion?.state === "accepted" ? { ...completion, onward: false, finishing: false } : undefined,
    worktree: worktree && { ...worktree, path: undefined, cwd: undefined, setUp: undefined },
    afterGoal: afterGoal && (afterGoal === "passed" ? "passed" : "failed"),
    runs: runs.map((run) => (run.outcome === "running" ? { ...run, outcome: "interrupted" } : run)),
  };
}
