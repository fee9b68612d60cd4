import type { LiveSessions } from '../accounts/live-sessions.ts';
import type { Database } from '../platform/database/database.ts';
import type { Logger } from '../platform/logger.ts';

export interface PositionFeedOptions {
  db: Database;
  databaseUrl: string;
  logger: Logger;
  sessions: LiveSessions;
  nodeId: string;
}

export class PositionFeed {
  static open(_options: PositionFeedOptions): Promise<PositionFeed> {
    return Promise.resolve(new PositionFeed());
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
