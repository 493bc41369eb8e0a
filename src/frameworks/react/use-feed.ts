import { useEffect, useInsertionEffect, useMemo, useRef, useState } from 'react';
import type { CallSite } from '../../probe/probe.js';
import { Feed } from '../feed.js';
import { countRender, feedFor, type PipeHost } from '../inline-pipe.js';
import type { Source } from '../source.js';
import { checkDeps } from './checks.js';
import { useCommitEffect } from './use-commit-effect.js';

interface Listener<T> {
  readonly handler: (value: T) => unknown;
  readonly answers: boolean;
  readonly rerender: () => void;
  readonly atCaller: CallSite;
}

/** The feed of this render: of a source, or of what a function makes for `deps`. */
export function useFeed<T>(source: Source<T> | (() => Source<T>), deps: unknown): Feed<T> {
  const isFactory = typeof source === 'function';
  const made = useMemo(
    () => (isFactory ? new Feed(source()) : undefined),
    [isFactory, ...(isFactory ? checkDeps(deps) : [])],
  );
  const committed = useRef<Feed<T>>(undefined);
  const feed = made ?? feedFor(source as Source<T>, committed.current);
  useInsertionEffect(() => {
    committed.current = feed;
    countRender(feed);
  });
  return feed;
}

/** Runs the feed of the last commit, with the handler of the last render that had this feed. */
export function useListener<T>(feed: Feed<T>, { handler, answers, rerender, atCaller }: Listener<T>): void {
  const [failure, setFailure] = useState<{ error: unknown }>();
  const started = useRef<Feed<T>>(undefined);
  useInsertionEffect(() => {
    feed.handler = handler;
  });
  const hold = useMemo(() => {
    const host: PipeHost = { answers, rerender, fail: (error) => setFailure({ error }) };
    let holders = 0;
    const release = (): void => void (--holders || feed.stop());
    return () => {
      if (!holders++) {
        const previous = started.current;
        started.current = feed;
        try {
          atCaller(() => feed.start(host, previous));
        } catch (error) {
          // React has refused one more render, and gets no clean-up from an effect that throws.
          release();
          throw error;
        }
      }
      return release;
    };
  }, [feed]);
  // The first subscribes ahead of the children's effects. The second keeps it so while Suspense shows a fallback.
  useCommitEffect(hold, [hold]);
  useEffect(hold, [hold]);
  if (failure) throw failure.error;
}
