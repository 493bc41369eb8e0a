import { Avatar } from '@/components/avatar';
import { USERS } from '@/lib/contract';
import { logIn } from './actions';

export default function LoginPage() {
  return (
    <main className="card">
      <h1 className="brand">Foundry Support</h1>
      <p>Choose who you are. This example has no passwords.</p>
      <form action={logIn}>
        {USERS.map((user) => (
          <button key={user} name="user" value={user}>
            <Avatar name={user} /> Log in as {user}
          </button>
        ))}
      </form>
    </main>
  );
}
