'use client';

import { fromEvent } from 'belfry';
import { useDisposable, useValue } from 'belfry/react';
import type { ReactNode } from 'react';
import { createSession } from '@/lib/session';
import { SessionContext } from '@/lib/session-context';
import { LoggedOut } from './logged-out';

export function SessionProvider({ user, children }: { user: string; children: ReactNode }) {
  const session = useDisposable(() => createSession(user), [user]);
  const logout = useValue(() => fromEvent(session.scope.signal, 'abort'), [session]);
  return logout ? <LoggedOut /> : <SessionContext value={session}>{children}</SessionContext>;
}
