import type { AgentEvent } from "../../agents/event";
import { inputText } from "../../agents/tools";
import type { Stage } from "../stage";
import { markOf } from "../strays";
import { processesWith, type Running } from "./processes";

const detaches = /(?<![&>|<])&(?![&>])|\b(nohup|setsid|disown)\b/;

/** Whether an agent has left work running between its turns, which would end with it. */
export class Background {
  /** What the CLI itself listed as its latest turn ended, but for the commands that can be seen to end. */
  private isListed = false;
  private hasDetached = false;
  /** What ran before its first command, such as MCP servers. */
  private own: Running[] | undefined;

  constructor(private readonly stage: Stage) {}

  async see(event: AgentEvent): Promise<void> {
    const { hook_event_name: name, tool_name: tool, background_tasks: tasks = [], session_crons: crons } = event;
    if (name === "Stop") {
      const isUnseen = tasks.some(({ type }) => type !== "shell" || process.platform === "win32");
      this.isListed = isUnseen || (Array.isArray(crons) && crons.length > 0);
    }
    if (name !== "PreToolUse" || (tool !== "Bash" && tool !== "Monitor")) return;
    this.hasDetached ||=
      detaches.test(inputText(event, "command") ?? "") ||
      event.tool_input?.is_background === true ||
      event.tool_input?.detach === true;
    this.own ??= await this.processes();
  }

  async isAtWork(): Promise<boolean> {
    if (this.isListed || !this.own) return this.isListed;
    const all = await this.processes();
    const find = (pid: number): Running | undefined => all.find((other) => other.pid === pid);
    const cli = find(this.stage.pid);
    const isOrphan = (running?: Running): boolean => running !== cli && (!running || isOrphan(find(running.parent)));
    // Each CLI runs commands apart from its terminal, unlike its language servers. An orphan that no command has
    // asked for is a tool's daemon, such as Gradle's, which is started again when it is needed.
    return all.some(
      (running) =>
        running.terminal !== cli?.terminal &&
        !this.own?.some(({ pid }) => pid === running.pid) &&
        (this.hasDetached || !isOrphan(running)),
    );
  }

  private async processes(): Promise<Running[]> {
    const { services, spec } = this.stage;
    const [mark = []] = Object.entries(markOf(services.id, spec.process));
    return processesWith(mark.join("=")).catch((error) => {
      services.log(`Could not list the processes of ${spec.name}: ${error}`);
      return [];
    });
  }
}
