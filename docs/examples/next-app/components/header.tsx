'use client';

import { logOut } from '@/app/login/actions';
import { useSession } from '@/lib/session-context';
import { Avatar } from './avatar';

export function Header() {
  const { user, scope } = useSession();
  return (
    <header className="top">
      <h1 className="brand">Foundry Support</h1>
      <Avatar name={user} />
      <span>{user}</span>
      <form action={logOut} onSubmit={() => scope.disposeEverywhere()}>
        <button>Log out</button>
      </form>
    </header>
  );
}
