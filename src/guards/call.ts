import type { AgentEvent } from "../agents/event";
import { homeOf } from "../agents/executable";
import { editedFiles, inputText } from "../agents/tools";
import { commandsIn, type SimpleCommand } from "./shell/commands";
import { readBy, writtenBy } from "./shell/files";
import { readingsOf } from "./shell/readings";
import type { Scope } from "./shell/words";
import { contentOf, type Target } from "./target";

const shellTools = ["Bash", "PowerShell", "Monitor"];

/** What a tool call does, whether through an edit tool or the shell. */
export class Call {
  private parsed: SimpleCommand[] | undefined;
  private written: Target[] | undefined;

  constructor(
    private readonly event: AgentEvent,
    private readonly scope: Scope,
  ) {}

  get cwd(): string {
    return this.scope.cwd;
  }

  get script(): string | undefined {
    return shellTools.includes(this.event.tool_name ?? "") ? inputText(this.event, "command") : undefined;
  }

  get commands(): SimpleCommand[] {
    this.parsed ??= this.script
      ? readingsOf(this.script, this.event.tool_name).flatMap((script) => commandsIn(script, this.scope))
      : [];
    return this.parsed;
  }

  get writes(): Target[] {
    this.written ??= [...this.targets(editedFiles(this.event)), ...this.commands.flatMap(writtenBy)];
    return this.written;
  }

  get reads(): Target[] {
    const file = /^(Read|Grep)$/.test(this.event.tool_name ?? "") && inputText(this.event, "file_path", "path");
    return [...this.targets(file ? [file] : []), ...this.commands.flatMap(readBy)];
  }

  targets(files: string[]): Target[] {
    const { cwd, variables } = this.scope;
    return files.map((file) =>
      contentOf(
        cwd,
        file.replace(/^~(?=\/)/, () => homeOf(variables)),
      ),
    );
  }
}
