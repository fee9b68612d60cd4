import { cacheExchange, Client, fetchExchange } from 'urql';

export function createApiClient(server: string, token: string): Client {
  return new Client({
    url: `${server}/graphql`,
    fetchOptions: { headers: { Authorization: `Bearer ${token}` } },
    exchanges: [cacheExchange, fetchExchange],
  });
}
