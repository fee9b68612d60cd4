import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from '../platform/database/sql.ts';
import type { Route } from '../platform/http/exchange.ts';
import { sendJson } from '../platform/http/responses.ts';
import type { Services } from '../services.ts';

const HEALTH_TIMEOUT_MS = 3000;

function databaseAnswers({ db }: Services): Promise<boolean> {
  const answer = db.query(sql`SELECT 1`).then(
    () => true,
    () => false,
  );
  return Promise.race([answer, sleep(HEALTH_TIMEOUT_MS, false, { ref: false })]);
}

export function adminRoutes(services: Services): Route[] {
  const startedAt = Date.now();
  return [
    {
      methods: ['GET', 'HEAD'],
      path: '/api/health',
      async handle({ response }) {
        const status = (await databaseAnswers(services)) ? 'ok' : 'unavailable';
        const body = { status, uptime_s: Math.floor((Date.now() - startedAt) / 1000), db: status };
        sendJson(response, status === 'ok' ? 200 : 503, body);
      },
    },
  ];
}
