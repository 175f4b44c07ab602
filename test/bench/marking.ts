import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Claude, scratch, until } from "../support";

/** Claude Code behind a script that leaves a file at the moment that a session's process runs. */
export function marking(claude: Claude) {
  const [marks, bin] = [scratch(), join(scratch(), "bin")];
  const command = join(bin, "claude");
  mkdirSync(bin);
  const script = `#!/bin/sh\n[ $# -gt 1 ] && : > "${marks}/$$"\nexec "${claude.command}" "$@"\n`;
  writeFileSync(command, script, { mode: 0o755 });

  /** `begin` resolves with the time at which it asked for the agents. */
  async function timeStarts(count: number, begin: () => Promise<number>): Promise<number[]> {
    const earlier = readdirSync(marks);
    const asked = await begin();
    const news = () => readdirSync(marks).filter((name) => !earlier.includes(name));
    await until(() => news().length >= count, "the agents to run", 300_000);
    return news().map((mark) => statSync(join(marks, mark)).mtimeMs - asked);
  }
  const timeStart = async (begin: () => Promise<number>) => (await timeStarts(1, begin))[0];
  return { claude: { ...claude, command }, timeStart, timeStarts };
}
