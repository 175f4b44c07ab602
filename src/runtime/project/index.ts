import type { projectOperationSchemas } from "../../model/project";
import { Refusal } from "../../model/refusal";
import type { Core } from "../core";
import type { Handlers } from "../operations";
import { setUpProject } from "./accept";
import { setUpAgain } from "./set-up";

export function projectOperations(core: Core): Handlers<keyof typeof projectOperationSchemas> {
  return {
    async detectProject() {
      if (!core.ports.host.isTrusted())
        throw new Refusal("Looking at the project needs a trusted workspace.", "forbidden");
      return core.ports.project.detect(core.settings);
    },
    setUpProject: (edits, signal) => setUpProject(core, edits, signal),
    setUpWorktree: ({ task }) => setUpAgain(core, task),
  };
}
