import { Emitter } from 'belfry';
import { expect, it } from 'vitest';

it('quotes only the start of a huge wrong argument, or of a huge unknown key', () => {
  const huge = 'x'.repeat(500_000);
  const start = 'x'.repeat(80);
  expect(() => new Emitter({ onError: huge })).toThrow(
    new TypeError(`options.onError must be a function, not '${start}…'`),
  );
  expect(() => new Emitter({ [huge]: 1 })).toThrow(new RegExp(`^A key of options must be .*, not '${start}…'$`));
  expect(() => new Emitter({ onError: start })).toThrow(`not '${start}'`);
});
