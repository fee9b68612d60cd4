import pg from 'pg';

export async function querySql(url: string, text: string, values?: unknown[]): Promise<any[]> {
  const client = new pg.Client(url).on('error', () => undefined);
  try {
    await client.connect();
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}
