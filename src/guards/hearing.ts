import type { Verdict } from "../agents/event";
import { messageOf } from "../model/refusal";
import type { TracedCheck } from "../model/trace";
import { type Check, deny, type Finding, type Scene } from "./guard";
import { combine, decisionOf } from "./verdict";

/** Runs the checks of one event, and keeps what each found for the trace. */
export class Hearing {
  readonly checks: TracedCheck[] = [];
  /** What the card should say, if a check that asks has put its question in one line. */
  summary: string | undefined;

  async together(checks: readonly Check[], scene: Scene): Promise<Verdict> {
    return combine(await Promise.all(checks.map((check) => this.run(check, scene))));
  }

  /** For checks that change files, or compete for the machine. */
  async inTurn(checks: readonly Check[], scene: Scene): Promise<Verdict> {
    const findings: Finding[] = [];
    for (const check of checks) findings.push(await this.run(check, scene));
    return combine(findings);
  }

  private async run(check: Check, scene: Scene): Promise<Finding> {
    const start = Date.now();
    let finding: Finding | undefined;
    try {
      finding = await check.run(scene);
    } catch (error) {
      finding = deny(`The check "${check.name}" could not finish, which counts as a refusal: ${messageOf(error)}`);
    }
    if (!finding) return {};
    this.summary ??= finding.summary;
    const { name, source = "guard" } = finding.by ?? check;
    const { exitCode, output = finding.reason ?? finding.context } = finding;
    this.checks.push({ name, source, decision: decisionOf(finding), exitCode, durationMs: Date.now() - start, output });
    return finding;
  }
}
