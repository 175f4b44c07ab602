import type { Task } from "../../model/task";
import type { Declarations } from "../declaration";

/** Whether what stopped the task is a gate that cannot work in a worktree, which its agent cannot help. */
export function needsCheckout({ error, runs }: Task): boolean {
  return runs.some((run) => run.id === error?.run && run.needsCheckout);
}

export const gatesCommands = {
  editGates: {
    title: "Edit Lifecycle Gates",
    summary: "Opens `.stride.md`, and starts one with empty gates if there is none.",
    board: "more",
  },
  runGatesInCheckout: {
    title: "Run Gates in the Checkout…",
    summary: "Sets `jidoka.gateDirectory` to `checkout` for this folder, and retries the task if one is given.",
    argument: "{ task? }",
    card: { group: "answer", applies: needsCheckout },
  },
} satisfies Declarations;
