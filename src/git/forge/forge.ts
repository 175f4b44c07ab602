import which from "which";
import type * as z from "zod";
import { runProcess } from "../../hooks/process/run";
import type { Check, PullRequestState } from "../../model/changes";
import type { Remote } from "./remote";

export interface Proposal {
  branch: string;
  /** Where the branch was pushed, if there are several remotes: the CLI may then propose to another, such as `upstream`. */
  source?: Remote;
  base: string;
  title: string;
  body: string;
  draft: boolean;
}

interface PullRequestStatus {
  state: PullRequestState;
  /** The commit that it proposes. */
  head: string;
  checks: Check[];
  /** Why `checks` may not be all of them. */
  problem?: string;
}

/** Where a forge's CLI runs. It finds the repository from the remotes there. */
export interface Session {
  cwd: string;
  signal: AbortSignal;
}

/** A code host, reached through its own CLI and so with the user's own login. */
export interface Forge {
  /** The address of the branch's open pull request. Anyone's fork may have a branch of the same name. */
  find(proposal: Proposal, session: Session): Promise<string | undefined>;
  /** Resolves with what the CLI printed, which ends with the address. */
  create(proposal: Proposal, session: Session): Promise<string>;
  status(url: string, session: Session): Promise<PullRequestStatus>;
  /** The log of a failed check, where the CLI can fetch it. */
  log?(check: Check, session: Session): Promise<string>;
}

export async function runCli(program: string, args: string[], session: Session, input?: string): Promise<string> {
  if (!(await which(program, { nothrow: true }))) {
    throw new Error(
      `Pull requests need \`${program}\`, which is not on the PATH. Install it and run \`${program} auth login\`.`,
    );
  }
  const printed = { stdout: "", stderr: "" };
  const exitCode = await runProcess(program, args, {
    ...session,
    input,
    env: { NO_COLOR: "1", GH_PROMPT_DISABLED: "1", GLAB_NO_PROMPT: "1" },
    onOutput(text, stream) {
      printed[stream] += text;
    },
  });
  if (exitCode === 0) return printed.stdout;
  throw new Error(`\`${program} ${args.slice(0, 2).join(" ")}\` exited with ${exitCode}: ${explain(program, printed)}`);
}

/** GitHub's words for a fine-grained token, or an app's, that lacks a permission. */
export function isDeniedToToken(message: string): boolean {
  return /Resource not accessible by (personal access token|integration)/.test(message);
}

function explain(program: string, { stdout, stderr }: Record<"stdout" | "stderr", string>): string {
  // glab draws an error as a padded box under a heading, even into a pipe.
  const detail = (stderr || stdout)
    .replace(/^\s*ERROR\s/, "")
    .replace(/\s+/g, " ")
    .trim()
    .slice(-1000);
  if (isDeniedToToken(detail)) {
    return `${detail} A fine-grained token needs this repository, with write access to Pull requests and read access to Contents.`;
  }
  if (detail.includes("insufficient_scope")) return `${detail} The token needs the \`api\` scope.`;
  const lacksAdvice = /\b401 .*Unauthorized/.test(detail) && !detail.includes("auth login");
  return lacksAdvice ? `${detail} Run \`${program} auth login\`.` : detail;
}

export async function askCli<Answer>(
  program: string,
  args: string[],
  session: Session,
  schema: z.ZodType<Answer>,
): Promise<Answer> {
  const printed = await runCli(program, args, session);
  try {
    // glab prints its deprecation warnings ahead of the answer, on the same stream.
    return schema.parse(JSON.parse(printed.replace(/^DEPRECATION WARNING:.*/gm, "").trim() || "[]"));
  } catch {
    const command = `${program} ${args.slice(0, 2).join(" ")}`;
    throw new Error(
      `\`${command}\` gave an answer that Jidoka cannot read; try a newer ${program}: ${printed.slice(0, 200)}`,
    );
  }
}
