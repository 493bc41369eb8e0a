import { stream } from 'belfry';
import type { Client, FormattedExecutionResult, SubscribePayload } from 'graphql-ws';
import { Observable } from 'rxjs';

export function fromGraphql<Data>(client: Client, operation: SubscribePayload) {
  return stream(
    new Observable<FormattedExecutionResult<Data, unknown>>((observer) => client.subscribe<Data>(operation, observer)),
  );
}
