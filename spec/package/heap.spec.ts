import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

// In a process of its own, whose heap holds nothing else. Each kind adds one member to the scope, and ends it.
const PROGRAM = `
import * as belfry from 'belfry';
import { EventSocket } from 'belfry/socket';
import { map, of } from 'rxjs';

const scope = new belfry.Scope();
const { event } = new belfry.Emitter();
const source = new belfry.Property(0);
const disposing = (create) => () => scope.add(create()).dispose();
const kinds = {
  subscription: disposing(() => event.subscribe(String)),
  signalled: disposing(() => event.subscribe(String, { signal: scope.signal })),
  pipe: disposing(() => event.pipe(map(String)).subscribe()),
  derived: disposing(() => belfry.derive(source, String).subscribe()),
  iterator: () => scope.add(belfry.iterate(of(1))).next(),
  Scope: disposing(() => new belfry.Scope()),
  Slot: disposing(() => new belfry.Slot()),
  Lifecycle: disposing(() => new belfry.Lifecycle(String)),
  Emitter: disposing(() => new belfry.Emitter()),
  EventBus: disposing(() => new belfry.EventBus()),
  Property: disposing(() => new belfry.Property(0)),
  ObservableList: disposing(() => new belfry.ObservableList()),
  EventSocket: disposing(() => new EventSocket('ws://127.0.0.1:1')),
};
const heapAfter = (count) => {
  for (const kind of Object.values(kinds)) for (let n = 0; n < count; n++) kind();
  gc();
  return process.memoryUsage().heapUsed;
};
const before = heapAfter(1000);
console.log(JSON.stringify({ growth: heapAfter(Number(process.argv[1])) - before, size: scope.size }));
`;

it('keeps the heap flat while a million disposables of every kind pass through one scope', () => {
  const ofEachKind = process.env.CI ? 1_000_000 : 80_000;
  const args = ['--expose-gc', '--input-type=module', '-e', PROGRAM, ofEachKind];
  const { growth, size } = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  expect(size).toBe(0);
  expect(growth).toBeLessThan(1_000_000);
}, 600_000);
