import type { Property } from 'belfry';
import { useSubscribe, useValue } from 'belfry/react';
import { useState } from 'react';
import type { Observable } from 'rxjs';

export function Inbox({ unread, notices }: { unread: Property<number>; notices: Observable<string> | null }) {
  const count = useValue(unread);
  const [notice, setNotice] = useState('');
  useSubscribe(notices, setNotice);

  return (
    <p>
      <button onClick={() => unread.set(0)}>{count} unread</button>
      <output>{notice}</output>
    </p>
  );
}
