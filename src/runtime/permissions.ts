import { answerRequest } from "../engine/sessions/actions";
import type { OperationArgument } from "../model/operations";
import type { Core } from "./core";

/** Allow, Always Allow or Deny. */
export async function answer(core: Core, argument: OperationArgument<"answerRequest">): Promise<void> {
  const rules = core.task(argument.task).session?.request?.rules ?? [];
  await core.state.command(answerRequest, argument);
  if (argument.allow && argument.always) await allowAlways(core, rules);
}

/** Each call starts from the list that the one before it wrote. */
export function allowAlways(core: Core, rules: string[]): Promise<void> {
  return core.lanes.run("allow", async () => {
    const { allow } = core.settings.agent;
    const added = [...new Set(rules)].filter((rule) => !allow.includes(rule));
    if (added.length > 0) await core.ports.host.updateSetting("agent.allow", [...allow, ...added]);
  });
}
