'use client';

import { useValue } from 'belfry/react';
import { useSession } from '@/lib/session-context';

export function Banner() {
  const { api } = useSession();
  const status = useValue(() => api.streams.status(), [api]);
  return (
    <div role="status">
      {(status === 'connecting' || status === 'reconnecting') && (
        <p className="banner offline">You are offline. Replies are saved, and will be sent when you are back.</p>
      )}
      {status === 'closed' && (
        <p className="banner">
          Your session has ended. <a href="/login">Log in again</a> to send your replies.
        </p>
      )}
    </div>
  );
}
