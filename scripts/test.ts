// npm test [-- suite | folder | file …]

import { availableParallelism } from "node:os";
import { type Job, jobsFor } from "./test/jobs";
import { prepareEditors } from "./test/prepare";
import { type Counts, type Outcome, runJob } from "./test/run-job";
import { claudeCode } from "./tools/claude";
import { condaPrograms } from "./tools/conda";
import { codexCli, copilotCli, geminiCli, opencodeCli } from "./tools/other-agents";
import { pnpmPrograms } from "./tools/pnpm";
import { main, temporaryFolder } from "./tools/project";
import { needSystemPackages } from "./tools/system";

/** No more than there are cores while the editors run, which another lane would slow. */
const LANES = Math.min(availableParallelism(), 4);
const folder = temporaryFolder("jidoka-test-");
const total: Counts = { passed: 0, failed: 0, skipped: 0 };
const failures: string[] = [];

function record(name: string, { passed, failed, skipped, failure }: Outcome): void {
  total.passed += passed;
  total.failed += failed;
  total.skipped += skipped;
  if (failure) failures.push(`── Failed: ${name}\n${failure}\n`);
}

async function drain(queue: Job[]): Promise<void> {
  for (let job = queue.shift(); job; job = queue.shift()) record(job.name, await runJob(job, folder));
}

/** Editors run one at a time, since each can keep two cores busy. They share one `.vsix`. */
async function drainEditors(queue: Job[]): Promise<void> {
  if (queue.length === 0) return;
  try {
    await prepareEditors();
  } catch (error) {
    const failure = `They could not be set up. ${(error as Error).message}`;
    record("the editor tests", { passed: 0, failed: queue.length, skipped: 0, failure });
    return;
  }
  await drain(queue);
}

main(async () => {
  const jobs = jobsFor(process.argv.slice(2));
  await needSystemPackages("Running the tests", "git", "procps");
  // Installed here so that no download is held against a test's time limit.
  if (jobs.some(({ name }) => /integration|editor/.test(name))) await claudeCode();
  if (jobs.some(({ name }) => name.includes("agents"))) {
    await Promise.all([codexCli(), geminiCli(), copilotCli(), opencodeCli()]);
  }
  if (jobs.some(({ name }) => /(integration|editor).project/.test(name))) {
    await needSystemPackages("Testing a Python project", "python3", "python3-venv");
    await pnpmPrograms();
  }
  if (jobs.some(({ name }) => /integration.(git|hooks)/.test(name))) {
    for (const install of Object.values(condaPrograms)) await install();
  }

  const editors = jobs.filter((job) => job.needsEditor);
  const others = jobs.filter((job) => !job.needsEditor);
  await Promise.all([
    // The other tests spend part of their time waiting, so two of them take the editors' place.
    drainEditors(editors).then(() => Promise.all([drain(others), drain(others)])),
    ...Array.from({ length: LANES - 1 }, () => drain(others)),
  ]);

  console.log();
  // Once more, since the end is all that is read of a long log.
  for (const failure of failures) console.log(failure);
  if (total.skipped > 0) console.log(`${total.skipped} skipped`);
  console.log(`${total.passed} passed, ${total.failed} failed`);
  process.exitCode = total.failed > 0 ? 1 : 0;
});
