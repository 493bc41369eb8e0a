import { fromServerEvents } from 'belfry/socket';
import { concatWith, map, takeWhile, throwError } from 'rxjs';

export function ask(url: string, question: string) {
  return fromServerEvents(url, {
    request: { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify({ question }) },
    events: ['message', 'done', 'error'],
    decode: (data, { type }) => ({ type, data }),
  }).pipe(
    concatWith(throwError(() => new Error('The answer was cut short'))),
    takeWhile(({ type }) => type !== 'done'),
    map(({ type, data }) => {
      if (type === 'error') throw new Error(data);
      return data;
    }),
  );
}
