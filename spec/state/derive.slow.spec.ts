import { derive, Property } from 'belfry';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it } from 'vitest';

const sum = (...values) => values.reduce((a, b) => a + b, 0);

describe('derive', () => {
  it('agrees with recomputing everything, over random graphs', () => {
    const node = fc.record({
      inputs: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
      modulus: fc.integer({ min: 2, max: 5 }),
    });
    const step = fc.tuple(fc.constantFrom('set', 'set', 'read', 'subscribe', 'leave', 'meddle'), fc.nat(), fc.nat(4));
    const property = fc.property(
      fc.array(node, { minLength: 1 }),
      fc.array(step, { size: 'medium', maxLength: 60 }),
      (shapes, steps) => {
        const roots = [new Property(0), new BehaviorSubject(0), new Property(0)];
        const set = (n, value) => (n % 3 === 1 ? roots[1].next(value) : roots[n % 3].set(value));
        const nodes = roots.map((root) => ({ source: root, expected: () => root.value }));
        for (const { inputs, modulus } of shapes) {
          const from = inputs.map((n) => nodes[n % nodes.length]);
          const expected = () => sum(...from.map((input) => input.expected())) % modulus;
          let lastInputs;
          const compute = (...values) => {
            expect(values).toEqual(from.map((input) => input.expected()));
            expect(values).not.toEqual(lastInputs);
            lastInputs = values;
            return sum(...values) % modulus;
          };
          nodes.push({
            source: derive(
              from.map(({ source }) => source),
              compute,
            ),
            expected,
          });
        }

        const watchers = [];
        let meddle;
        const act = ([kind, n, value]) => {
          const { source, expected } = nodes[3 + (n % shapes.length)];
          if (kind === 'set') set(n, value);
          if (kind === 'read') expect(source.value).toBe(expected());
          if (kind === 'leave' && watchers.length) watchers.splice(n % watchers.length, 1)[0].subscription.dispose();
          if (kind !== 'subscribe') return;
          const seen = [];
          const subscription = source.subscribe((value) => {
            const inside = meddle;
            meddle = undefined;
            inside?.forEach(act);
            seen.push(value);
          });
          watchers.push({ seen, expected, subscription });
        };
        steps.forEach((step, index) => {
          // The steps that follow are then also taken from inside the next handler that runs.
          if (step[0] === 'meddle') meddle = steps.slice(index + 1, index + 4);
          const isPlain = !meddle;
          const before = new Map(watchers.map(({ seen }) => [seen, seen.length]));
          act(step);
          for (const { seen, expected } of watchers) {
            expect(seen.at(-1)).toBe(expected());
            expect(seen.filter((value, at) => value === seen[at - 1])).toEqual([]);
            if (isPlain) expect(seen.length - (before.get(seen) ?? 0)).toBeLessThan(2);
          }
        });
        for (const { subscription } of watchers) subscription.dispose();
        expect(roots[1].observed).toBe(false);
      },
    );
    fc.assert(property, { seed: 20261221, numRuns: 300 });
  });
});
