import { apiCommands } from "./api/commands";
import { appCommands } from "./app/commands";
import { attentionCommands } from "./attention/commands";
import { boardCommands } from "./boards/commands";
import { claimCommands } from "./claims/commands";
import type { Declarations } from "./declaration";
import { gatesCommands } from "./gates/commands";
import { guardsCommands } from "./guards/commands";
import { panelCommands } from "./panel/commands";
import { projectCommands } from "./project-setup/commands";
import { reviewCommands } from "./review/commands";
import { runCommands } from "./runs/commands";
import { sessionCommands } from "./sessions/commands";
import { setupCommands } from "./setup/commands";
import { taskCommands } from "./tasks/commands";
import { workflowCommands } from "./workflow/commands";

/** Every command. `npm run manifest` writes package.json and the manual from this table. */
export const commands: Declarations = {
  ...panelCommands,
  ...attentionCommands,
  ...taskCommands,
  ...sessionCommands,
  ...runCommands,
  ...claimCommands,
  ...reviewCommands,
  ...workflowCommands,
  ...gatesCommands,
  ...guardsCommands,
  ...projectCommands,
  ...appCommands,
  ...setupCommands,
  ...apiCommands,
  ...boardCommands,
};
