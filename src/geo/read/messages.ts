import { WaymarkError } from '../../platform/errors.ts';

/** For a file that is not broken, only about something else. */
export function notSpatial(message: string): WaymarkError {
  return new WaymarkError('BAD_USER_INPUT', message, { notSpatial: true });
}

export function isBadInput(error: unknown): error is WaymarkError {
  return error instanceof WaymarkError && error.code === 'BAD_USER_INPUT';
}

/** Undefined where the input turns out to be bad. */
export function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    if (isBadInput(error)) return undefined;
    throw error;
  }
}
