type GitErrorCode =
  | "notInstalled"
  | "tooOld"
  | "noRepository"
  | "notOwned"
  | "noCommit"
  | "noBase"
  | "filterFailed"
  | "locked"
  | "wouldOverwrite"
  | "hookRefused"
  | "messageRefused"
  | "hookHung"
  | "nested"
  | "busy"
  | "failed";

/** The message is a sentence for the card. */
export class GitError extends Error {
  override readonly name = "GitError";

  constructor(
    readonly code: GitErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function nameFiles(files: readonly string[], most = 10): string {
  const more = files.length > most ? ` and ${files.length - most} more` : "";
  return files.slice(0, most).join(", ") + more;
}

/** Turns what a failed git command printed into a named error. */
export function explainFailure(command: string, output: string, folder: string): GitError {
  if (/spawn git ENOENT/.test(output)) {
    return new GitError("notInstalled", "Git was not found on the PATH. Install it, or turn worktrees off.");
  }
  const distrusted = /detected dubious ownership in repository at '(.+)'$/m.exec(output)?.[1];
  if (distrusted) {
    // Git's own line is quoted for the shell, and has the prefix that a network share needs on Windows.
    const remedy =
      /git config --global --add safe\.directory .+/.exec(output)?.[0] ??
      "git config --global --add safe.directory <folder>";
    const cause = `Git refuses ${distrusted}, because another user owns it and it is not listed in safe.directory.`;
    return new GitError("notOwned", `${cause} If you trust it, run \`${remedy.trim()}\`.`);
  }
  if (/^fatal: not a git repository \(or any/m.test(output)) {
    return new GitError("noRepository", `${folder} is not in a git repository. Run git init, or turn worktrees off.`);
  }
  if (/^usage: git merge-tree|'hook' is not a git command|unknown rev --write-tree/m.test(output)) {
    return new GitError("tooOld", `This git has no usable \`git ${command}\`. Update it to 2.38 or later.`);
  }
  const filter = /filter '?([^'\n]+?)'? failed|([\w-]+): (?:command )?not found\s+fatal: the remote end/.exec(output);
  if (filter) {
    const name = filter[1] ?? filter[2];
    return new GitError(
      "filterFailed",
      `The repository needs the git filter "${name}", which failed. Is it installed?`,
    );
  }
  const tablesLock = /cannot lock references$/m.test(output) ? ".git/reftable/tables.list.lock" : undefined;
  const lock = /Unable to create '(.+\.lock)': File exists/.exec(output)?.[1] ?? tablesLock;
  if (lock) return new GitError("locked", `Another git process holds ${lock}. If none is running, delete that file.`);
  if (/would be (overwritten|removed) by|would lose untracked files/.test(output)) {
    const files = nameFiles([...output.matchAll(/^\t(.+)$/gm)].map(([, file = ""]) => file));
    const message = `Uncommitted changes in ${folder} would be overwritten: ${files}. Commit, stash or move them.`;
    return new GitError("wouldOverwrite", message);
  }
  if (/Please tell me who you are|auto-detect email address/.test(output)) {
    return new GitError("failed", "Git does not know who commits. Set user.name and user.email with git config.");
  }
  const detail = output.replace(/^(fatal|error): |^hint:.*\n?/gm, "").trim();
  return new GitError("failed", `\`git ${command}\` failed${detail ? `: ${detail.slice(-2000)}` : "."}`);
}
