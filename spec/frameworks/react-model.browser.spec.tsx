import { Emitter, Property } from 'belfry';
import { useSubscribe, useValue } from 'belfry/react';
import fc from 'fast-check';
import { act, Activity, useEffect, useRef, useState } from 'react';
import { map, scan, startWith, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { mount } from './react-support';

/** Each gives a source, and the way to raise on it. */
function createSources() {
  const emitters = [new Emitter(), new Emitter(), new Emitter({ replay: 1 }), new Emitter({ replay: 2 })];
  const [first, second] = [new Property(0), new Property(0)];
  const subject = new Subject();
  return [
    ...emitters.map((emitter) => [emitter.event, (n) => emitter.emit(n)]),
    ...[first, second].map((property) => [property, (n) => property.set(n)]),
    [subject, (n) => subject.next(n)],
    [null, () => {}],
  ];
}

const PIPES = [(source) => source, map((n) => n * 10), scan((sum, n) => sum + n, 0), startWith('start')];

/** What the hooks promise, written with a plain effect. */
function usePlain(create, deps, handler) {
  const latest = useRef(handler);
  const [made, setMade] = useState(() => ({ deps, source: create() }));
  const [last, setLast] = useState();
  if (deps.some((dep, index) => dep !== made.deps[index])) setMade({ deps, source: create() });
  useEffect(() => void (latest.current = handler));
  useEffect(() => {
    const heard = made.source?.subscribe((value) => latest.current(value));
    const shown = made.source?.subscribe((value) => setLast({ made, value }));
    return () => [heard, shown].forEach((subscription) => subscription?.unsubscribe());
  }, [made]);
  return last?.made === made ? last.value : '-';
}

const FORMS = {
  'a function': {
    pipes: PIPES.length,
    use: (create, deps, handler) => (useSubscribe(create, deps, handler), useValue(create, deps, '-')),
  },
  'a stable source': {
    pipes: 1,
    use: (create, _, handler) => (useSubscribe(create(), handler), useValue(create(), '-')),
  },
};

function play(useSource, steps, strict) {
  const [sources, log] = [createSources(), []];
  const View = ({ index, pipe, label }) => {
    const create = () => sources[index][0] && PIPES[pipe](sources[index][0]);
    return String(useSource(create, [index, pipe], (value) => void log.push({ index, pipe, label, value })));
  };
  const App = ({ mounted, hidden, ...props }) =>
    mounted && (
      <Activity mode={hidden ? 'hidden' : 'visible'}>
        <View {...props} />
      </Activity>
    );
  let props = { index: 0, pipe: 0, label: 0, mounted: true, hidden: false };
  const view = mount(App, props, { strict });
  for (const { raises, change } of steps) {
    const raise = () => raises.forEach(([index, n]) => sources[index ?? props.index][1](n));
    const next = { ...props, ...change };
    if (change) view.render(next, raise);
    else act(raise);
    props = next;
    if (!props.hidden) log.push(view.text());
  }
  view.unmount();
  view.container.remove();
  return log;
}

const cases = Object.keys(FORMS).flatMap((form) => [false, true].map((strict) => [form, strict]));

it.each(cases)('%s shows and hears what a plain effect does, with strict %s', (form, strict) => {
  const { pipes, use } = FORMS[form];
  const index = fc.nat(createSources().length - 1);
  const change = fc.record(
    { index, pipe: fc.nat(pipes - 1), label: fc.nat(3), hidden: fc.boolean(), mounted: fc.nat(4).map(Boolean) },
    { requiredKeys: [] },
  );
  // Few values, so that repeats are common. A raise with no index goes to the source on show.
  const raises = fc.array(fc.tuple(fc.option(index, { freq: 2 }), fc.nat(2)), { maxLength: 3 });
  const steps = fc.array(fc.record({ raises, change: fc.option(change, { freq: 3 }) }), { maxLength: 25, size: 'max' });
  fc.assert(
    fc.property(steps, (steps) => void expect(play(use, steps, strict)).toEqual(play(usePlain, steps, strict))),
    { seed: 11, numRuns: 40 },
  );
});
