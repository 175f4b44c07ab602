/** A prompt as an argument. A CLI takes a lone word such as `mcp` for a subcommand, even after `--`, but not `mcp `. */
export function asOperand(prompt: string): string {
  return /^\S+$/.test(prompt) ? `${prompt} ` : prompt;
}
