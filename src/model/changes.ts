import * as z from "zod";
import { textSchema } from "./input";
import { expand } from "./template";

export const strategySchema = z.enum(["squash", "rebase", "merge"]);
export type Strategy = z.infer<typeof strategySchema>;

export function commitMessage(
  { identifier, title, description }: { identifier: string; title: string; description: string },
  { message }: { message: string },
): string {
  return expand(message, { identifier, title, description }).replaceAll("\0", "").trim() || identifier;
}

/** A task's place in git. */
const worktreeSchema = z.object({
  branch: z.string(),
  /** Absent once the worktree is removed and only its branch is left. */
  path: z.string().optional(),
  /** Where agents and scripts run: the part of the worktree that matches the workspace folder. */
  cwd: z.string().optional(),
  base: z.string(),
  /** The card's `baseBranch` when `base` was chosen, so that an edit of it is noticed. */
  asked: z.string().optional(),
  setUp: z.boolean().optional(),
});
export type Worktree = z.infer<typeof worktreeSchema>;

/** What a task has changed since it left its base, uncommitted and untracked files included. */
const changesSchema = z.object({
  /** The id of the git tree that holds exactly these files. Gate results are tied to it. */
  tree: z.string(),
  /** The commit at which the work left its base. */
  from: z.string().optional(),
  files: z.int(),
  added: z.int(),
  removed: z.int(),
});
export type Changes = z.infer<typeof changesSchema>;

/** A task's work at one moment. */
const snapshotSchema = changesSchema.pick({ tree: true, from: true });
export type Snapshot = z.infer<typeof snapshotSchema>;

const checkSchema = z.object({
  name: z.string(),
  state: z.enum(["pending", "passed", "failed"]),
  url: z.string().optional(),
});
export type Check = z.infer<typeof checkSchema>;

const pullRequestStateSchema = z.enum(["draft", "open", "merged", "closed"]);
export type PullRequestState = z.infer<typeof pullRequestStateSchema>;

const pullRequestSchema = z.object({
  url: z.string(),
  /** Unset until the forge has been asked. */
  state: pullRequestStateSchema.optional(),
  checks: z.array(checkSchema).optional(),
  /** Why the forge could not be asked the last time. */
  problem: z.string().optional(),
});
export type PullRequest = z.infer<typeof pullRequestSchema>;

export const commentSchema = z.object({
  /** From the top of the repository, with forward slashes. */
  file: z.string().min(1),
  /** Lines count from 1. */
  line: z.int().min(1),
  endLine: z.int().min(1).optional(),
  /** Set for a comment on the old side of the diff: the commit or tree that it shows. */
  revision: z
    .string()
    .regex(/^[0-9a-f]{40,64}$/)
    .optional(),
  /** The lines as they were when the comment was written. */
  code: textSchema.default(""),
  text: textSchema.trim().min(1, "must not be empty"),
});
export type Comment = z.infer<typeof commentSchema> & { id: string };

/** `with` is the identifier of another task. Without it the conflict is with the base. */
const conflictSchema = z.object({ with: z.string().optional(), files: z.array(z.string()) });
export type Conflict = z.infer<typeof conflictSchema>;

/** A landing that went to the agent, and how it is tried again once the agent's turn has ended. */
const mendingSchema = z.object({
  rounds: z.int(),
  /** Where the card was. Moving it calls the landing off. */
  column: z.string(),
  /** `alone` is started again. A `hook` is still waiting. A `gate` runs again with the move to the column `to`. */
  as: z.enum(["alone", "hook", "gate"]),
  to: z.string().optional(),
});
export type Occasion = Pick<z.infer<typeof mendingSchema>, "as" | "to">;

/** What a move to Done does with the work on its way. */
export const deliverySchema = z.enum(["land", "pullRequest"]);
export type Delivery = z.infer<typeof deliverySchema>;

const landedSchema = z.object({
  at: z.number(),
  /** The task's own tree when it landed. */
  tree: z.string(),
  /** How the base moved, if Jidoka moved it. */
  commits: z.object({ from: z.string(), to: z.string() }).optional(),
  /** True if no gate had passed this work. */
  unchecked: z.boolean().optional(),
});

/** One of the times that a task's work reached a base. */
const pastLandingSchema = landedSchema.extend({
  base: z.string().optional(),
  /** For work that Jidoka did not land: the commit at which `tree` left the base, if that is known. */
  from: z.string().optional(),
  /** The task whose landing took this work out of the base again. */
  revertedBy: z.string().optional(),
});
export type PastLanding = z.infer<typeof pastLandingSchema>;

/** How many commits a base branch lacks of `remote`, such as `origin/main`, as git last fetched that. */
const lagSchema = z.object({ branch: z.string(), remote: z.string(), commits: z.int() });
export type Lag = z.infer<typeof lagSchema>;

/** The fields of a task that say where its work is. */
export const changeFields = {
  worktree: worktreeSchema.optional(),
  /** True while the task needs its first worktree, and git cannot make one. */
  worktreeUnavailable: z.boolean().optional(),
  changes: changesSchema.optional(),
  /** Refs under `refs/jidoka/` that hold work which was removed or replaced. */
  savedWork: z.array(z.string()).default([]),
  pullRequest: pullRequestSchema.optional(),
  /** The tree that the pull request was last known to hold. */
  proposedTree: z.string().optional(),
  /** Line comments that have not gone to the agent yet. */
  comments: z.array(commentSchema.extend({ id: z.string() })).optional(),
  /** The `tree` and `from` of the changes that the last round of review saw. */
  reviewedTree: z.string().optional(),
  reviewedFrom: z.string().optional(),
  /** The work as the diff last showed it, since the last verdict. */
  shown: snapshotSchema.optional(),
  conflicts: z.array(conflictSchema).optional(),
  /** Set while a landing is under way. `fixing`: the agent has a conflict or a failed gate to deal with. */
  landing: z.enum(["queued", "combining", "checking", "fixing"]).optional(),
  mending: mendingSchema.optional(),
  /** Set from the request of such a move until it is made or given up, so that each further try delivers too. */
  delivery: deliverySchema.optional(),
  landed: landedSchema.optional(),
  /** Oldest first. Read it through `landingsOf`. */
  landings: z.array(pastLandingSchema).optional(),
  /** Set on a revert: the UUID of the task that it undoes, and the places in that task's `landings`. */
  reverts: z.object({ task: z.string(), landings: z.array(z.int()) }).optional(),
  baseBehind: lagSchema.optional(),
};

type ChangeFields = z.infer<z.ZodObject<typeof changeFields>>;

/** Whether the task has work that its base does not. */
export function isUnlanded({ changes, landed }: ChangeFields): boolean {
  return changes !== undefined && changes.files > 0 && changes.tree !== landed?.tree;
}

/** Each time that the task has landed, oldest first. A board from an earlier release knows only the last. */
export function landingsOf({ landings = [], landed, worktree, changes }: ChangeFields): PastLanding[] {
  if (!landed) return landings;
  const last = landings.at(-1);
  const isKnown = last?.tree === landed.tree && !last.revertedBy;
  if (isKnown) return [...landings.slice(0, -1), { ...last, ...landed }];
  const from = changes?.tree === landed.tree && changes.files > 0 ? changes.from : undefined;
  return [...landings, { ...landed, base: worktree?.base, from }];
}

/** Whether anything that the task has landed is still to be reverted. */
export function hasLandedWork(task: ChangeFields): boolean {
  return landingsOf(task).some(({ revertedBy }) => !revertedBy);
}

/** Whether a pull request holds the work as it is now. */
export function isProposed({ pullRequest, proposedTree, changes }: ChangeFields): boolean {
  if (!pullRequest || pullRequest.state === "closed") return false;
  return proposedTree === undefined || proposedTree === changes?.tree;
}

export function failedChecks({ pullRequest }: ChangeFields): Check[] {
  return pullRequest?.checks?.filter(({ state }) => state === "failed") ?? [];
}
