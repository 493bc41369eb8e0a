import type { QueryClient } from '@tanstack/react-query';
import { liveValue } from 'belfry';
import { changes, tickets } from './tickets';

/** For one query, which components read with `useQuery({ queryKey: ['tickets'], queryFn: skipToken })`. */
export function fillQuery(client: QueryClient) {
  return tickets.subscribe(({ data }) => client.setQueryData(['tickets'], data));
}

/** For all queries whose keys start with `'tickets'`, such as pages and searches, each with its own `queryFn`. */
export function refreshQueries(client: QueryClient) {
  async function load() {
    // A first fetch that is under way may be too early for the change, and invalidating doesn't restart it.
    await client.cancelQueries({ queryKey: ['tickets'] });
    await client.invalidateQueries({ queryKey: ['tickets'] }, { throwOnError: true });
  }
  return liveValue(changes, { load }).subscribe();
}
