import type { Board } from "../../model/board";
import { isWaiting, type Workflow } from "../../model/workflow";
import { isCheck } from "../changes/checked";
import type { StrideSections } from "../moves/explain";

const afterTheWork = ["after_doing", "before_review", "after_review"] as const;

/** Whether finished work meets a gate on its way to Done. A section of `.stride.md` that cannot be read stops it too. */
export function checksWork({ gates, columns }: Workflow, stride: StrideSections): boolean {
  const started = columns.filter(({ role }) => !isWaiting(role)).slice(1);
  const lists = [...afterTheWork.flatMap((gate) => [gates[gate], stride[gate]]), ...started.map(({ gates }) => gates)];
  return lists.some((hooks) => typeof hooks === "string" || hooks.some(isCheck));
}

/** Whether there are tasks to claim, and each asks for a person's review. */
export function reviewsAllReady({ tasks }: Board, { columns }: Workflow): boolean {
  const ready = new Set(columns.filter(({ role }) => role === "ready").map(({ id }) => id));
  const waiting = tasks.filter(({ column, type, humanTask }) => ready.has(column) && type !== "goal" && !humanTask);
  return waiting.length > 0 && waiting.every(({ needsReview }) => needsReview);
}
