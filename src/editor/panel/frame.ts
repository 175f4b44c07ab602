import { adapters } from "../../agents/registry";
import { writtenWorkflow } from "../../model/config";
import type { Frame } from "../../model/messages";
import type { Runtime } from "../../runtime/api";
import { command } from "./intents";

/** Everything that a panel shows, at one moment. */
export interface Snapshot extends Pick<Runtime, "board" | "config" | "status"> {
  folder: string;
  trusted: boolean;
  settingsProblems: string[];
  offer?: Frame["offer"];
}

export function frameOf(snapshot: Snapshot): Frame {
  const { board, config, status, folder } = snapshot;
  const { settings } = config;
  return {
    folder,
    ...writtenWorkflow(settings),
    hooks: settings.hooks,
    gates: settings.gates,
    agents: [...new Set([...adapters.map(({ id }) => id), ...Object.keys(settings.agent.profiles)])],
    defaultAgent: settings.agent.default,
    readOnly: !status.owned,
    canRun: status.owned && snapshot.trusted,
    banners: bannersOf(snapshot),
    offer: snapshot.offer,
    autopilot: { limit: settings.claim.autopilotLimit, remaining: board.autopilot?.remaining },
  };
}

function bannersOf({ status, trusted, settingsProblems }: Snapshot): Frame["banners"] {
  const banners: Frame["banners"] = [];
  if (!status.owned) {
    const text = status.problem ?? "Another window owns this board, so it is read-only here.";
    banners.push({ icon: "lock", text, action: command("Take Over", "jidoka.takeOverBoard") });
  } else if (status.problem) {
    banners.push({ icon: "error", text: status.problem });
  }
  if (!trusted) {
    banners.push({
      icon: "shield",
      text: "This workspace is not trusted. You can edit cards, but no agent, hook or gate runs.",
      action: { label: "Manage Trust", intent: { kind: "manageTrust" } },
    });
  }
  if (settingsProblems.length > 0) {
    banners.push({
      icon: "warning",
      text: ["The settings are invalid, so the last valid ones stay in force.", ...settingsProblems].join("\n"),
      action: command("Open Settings", "jidoka.openSettings"),
    });
  }
  return banners;
}
