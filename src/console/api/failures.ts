import { CombinedError, type OperationResult } from 'urql';

/** What went wrong, in the server's own words where it could answer. */
export class Failure extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }

  /** The same request may well succeed later. */
  get isPassing(): boolean {
    return ['OFFLINE', 'UNAVAILABLE', 'RATE_LIMITED', 'UNAUTHENTICATED'].includes(this.code);
  }
}

export const OFFLINE = new Failure('OFFLINE', 'The server can’t be reached.');

export function failureOf(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (!(error instanceof CombinedError))
    return new Failure('UNEXPECTED', error instanceof Error ? error.message : String(error));
  const [first] = error.graphQLErrors;
  return first ? new Failure(first.extensions.code as string, first.message) : OFFLINE;
}

/** urql resolves with its errors; this throws them. */
export async function dataOf<Data>(request: PromiseLike<OperationResult<Data>>): Promise<Data> {
  const { data, error } = await request;
  if (error || !data) throw failureOf(error);
  return data;
}
