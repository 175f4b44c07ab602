import * as vscode from "vscode";
import { checksWork, reviewsAllReady } from "../../engine/claims/oversight";
import { strideGates } from "../../gates/stride";
import { firstWithRole } from "../../model/workflow";
import type { Call } from "../area";
import { addressOf, operate } from "../operate";
import { answered, type Choice, pick } from "../pick";
import { counted } from "../plain-text";
import type { Project } from "../project";

type Safeguard = "gate" | "review" | "none";

const safeguards: Choice<Safeguard>[] = [
  {
    label: "Add a Gate",
    detail: "Sets the project up, so that its tests must pass. Autopilot stays off for now.",
    icon: "beaker",
    value: "gate",
  },
  {
    label: "Review Each Task",
    detail: "Switches on. Each task that Autopilot claims waits for your verdict before it lands.",
    icon: "eye",
    value: "review",
  },
  {
    label: "Switch On Anyway",
    detail: "What an agent calls complete is taken as it is, even if it does not run.",
    icon: "warning",
    value: "none",
  },
];

export async function setAutopilot(call: Call): Promise<void> {
  const project = await call.project();
  const on = await call.field("on", () => askAboutAutopilot(project));
  const safeguard = call.interactive && on ? await chooseSafeguard(project) : undefined;
  if (safeguard === "gate") {
    await vscode.commands.executeCommand("jidoka.setUpProject", {
      interactive: true,
      folder: addressOf(project).folder,
    });
    return;
  }
  await operate(project, "setAutopilot", { ...call.argument, on, ...(safeguard === "review" && { review: true }) });
}

/** Undefined where there is nothing to choose: the board has a gate, or Autopilot is on already or cannot start. */
async function chooseSafeguard({ folder, runtime }: Project): Promise<Safeguard | undefined> {
  const { board, config, status } = runtime;
  const canStart = status.owned && vscode.workspace.isTrusted && firstWithRole(config.workflow, "ready");
  if (board.autopilot || !canStart) return undefined;
  if (checksWork(config.workflow, await strideGates(folder.uri.fsPath, config.settings))) return undefined;
  // Review is then all that guards this board, so it has to hold for the tasks that come later too.
  if (reviewsAllReady(board, config.workflow)) return "review";
  return answered(pick("This board has no gate and no review: Autopilot's work would land unchecked", safeguards));
}

function askAboutAutopilot({ runtime: { board, config } }: Project): Promise<boolean | undefined> {
  const { autopilotLimit } = config.settings.claim;
  const on = { label: "Switch On", detail: `Claims up to ${counted(autopilotLimit, "task")}.`, value: true };
  const off = { label: "Switch Off", detail: "Agents that are at work go on.", value: false };
  return board.autopilot
    ? pick(`Autopilot is on, for up to ${counted(board.autopilot.remaining, "more task")}`, [off, on])
    : pick("Autopilot is off", [on]);
}
