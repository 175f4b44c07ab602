import { answerRequest } from "../engine/sessions/actions";
import type { OperationArgument } from "../model/operations";
import { messageOf } from "../model/refusal";
import type { Core } from "./core";

/** Allow, Always Allow or Deny. */
export async function answer(core: Core, argument: OperationArgument<"answerRequest">): Promise<void> {
  // The answer goes first: it must not wait for the settings file, or be lost with it.
  const rules = await core.state.command(answerRequest, argument);
  await allowAlways(core, rules).catch((error) => {
    const cause = `${rules.join(", ")} could not be added to jidoka.agent.allow: ${messageOf(error)}`;
    throw new Error(`${argument.task} was allowed only this once, because ${cause}`);
  });
}

/** Each call starts from the list that the one before it wrote. */
export function allowAlways(core: Core, rules: string[]): Promise<void> {
  return core.lanes.run("allow", async () => {
    const { allow } = core.settings.agent;
    const added = [...new Set(rules)].filter((rule) => !allow.includes(rule));
    if (added.length > 0) await core.ports.host.updateSetting("agent.allow", [...allow, ...added]);
  });
}
