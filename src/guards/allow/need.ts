/** One thing that a tool call needs permission for: a command, a file, a host, or the tool itself. */
export interface Need {
  /** The tools whose rules count. Always Allow names the first. */
  tools: string[];
  /** Whether a rule with this pattern in its parentheses covers it. A rule with none always does. */
  fits(pattern: string): boolean;
  /** The pattern that Always Allow offers. Unset offers the whole tool. */
  offer?: string;
  /** It needs no rule of its own beside a command that has one. */
  isHarmless?: boolean;
}
