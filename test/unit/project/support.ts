import { settingsSchema } from "../../../src/model/settings";
import { detectProject } from "../../../src/project/detect";
import { aRepo } from "../../support/repo";
import type { Files } from "../../support/scratch";

export const json = (value: unknown) => JSON.stringify(value, null, 2);
export const settingsOf = (written: object = {}) => settingsSchema.parse(written);
export const ignored = "node_modules\n.venv\n__pycache__\n*.egg-info\n";

/** The proposal for a repository that has these files committed. */
export function detect(files: Files, settings?: object) {
  return detectProject(aRepo({ ".gitignore": ignored, ...files }).path, settingsOf(settings));
}
