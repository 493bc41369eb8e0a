import { useScope, useSubscribe } from 'belfry/react';
import { useEffect } from 'react';
import { interval, map, merge, NEVER } from 'rxjs';
import { event } from './events.ts';

// Types take up lines that no build keeps.
interface Props {
  label?: string;
  title?: string;
}

export function Leaky({ label = 'React' }: Props) {
  useSubscribe(event('tidy hook'), () => {}); // tidy hook
  useScope((scope) => {
    scope.add(event('tidy scope').subscribe()); // tidy scope
    event('leak in a setup').subscribe(() => {}); // leak in a setup
  });
  useEffect(() => {
    merge(event('leak through RxJS'), NEVER)
      .pipe(map((value) => `${label} ${value}`))
      .subscribe(); // leak through RxJS
    interval(60_000).subscribe(); // (unnamed)
  }, []);
  return <p>{label}</p>;
}
