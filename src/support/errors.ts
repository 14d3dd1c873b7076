/** A fault in the user's input. Its message names the file, the cause and the remedy. */
export class InputError extends Error {
  /**
   * Pass `remedy` separately if a caller may replace it with a better one, or may report only the problem and go on.
   */
  constructor(
    readonly problem: string,
    readonly remedy?: string,
  ) {
    super(remedy === undefined ? problem : `${problem} ${remedy}`);
    this.name = 'InputError';
    // Codegen prints an error's stack, which would only bury the message.
    this.stack = this.message;
  }
}

/** Input that may be sound, but cannot be had here. Nothing may stand in for it, or a break could pass. */
export class UnavailableError extends InputError {}

/** Whether the input was read and found wanting. Only then may a caller go on without it. */
export const isInvalidInput = (error: unknown): error is InputError =>
  error instanceof InputError && !(error instanceof UnavailableError);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node.js system error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

export function describeError(error: unknown): string {
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return 'Fragments, or input types that require each other, nest about a thousand deep, which is the limit. Flatten them.';
  }
  if (error instanceof InputError) return error.message;
  return process.env.DEBUG && error instanceof Error
    ? String(error.stack)
    : `${messageOf(error)} (set DEBUG=1 for the stack trace)`;
}

/** For optional work: invalid input becomes undefined, and any other error is still thrown. */
export function ignoreInputError<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (isInvalidInput(error)) return undefined;
    throw error;
  });
}
