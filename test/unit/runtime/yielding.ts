import { yieldRequest } from "../../../src/model/session";
import { Simulation } from "../../support/simulation";

/** A simulation whose keeper answers when it is asked for a slot, as the real one does. */
export class Yielding extends Simulation {
  private readonly drafts = new Set<string>();
  private readonly declined = new Set<string>();

  ports() {
    const ports = super.ports();
    const { answer, launch } = ports.agents;
    ports.agents.launch = async (run) => {
      await launch(run);
      const prompt = this.received.findLast(({ task, text }) => task === run.task.identifier && text === run.prompt);
      Object.assign(prompt ?? {}, { process: run.process });
    };
    ports.agents.answer = async (id, request, given) =>
      request === yieldRequest ? this.yieldIfFree(id) : answer(id, request, given);
    return ports;
  }

  setDraft(id: string, isTyped: boolean) {
    if (isTyped) this.drafts.add(id);
    else this.drafts.delete(id);
    this.say(id, { type: "occupied", by: isTyped ? "draft" : undefined });
  }

  endTurn(id: string) {
    super.endTurn(id);
    if (!this.alive.get(id)?.isWorking && this.declined.delete(id)) this.setDraft(id, this.drafts.has(id));
  }

  private yieldIfFree(id: string) {
    if (this.drafts.has(id)) return this.say(id, { type: "occupied", by: "draft" });
    if (this.alive.get(id)?.isWorking) {
      this.declined.add(id);
      return this.say(id, { type: "occupied", by: "work" });
    }
    this.say(id, { type: "yielded" });
    this.exit(id, 143, true);
  }
}
