'use server';

import { cookies } from 'next/headers';
import { redirect } from 'next/navigation';
import { USERS } from '@/lib/contract';
import { signToken } from '@/lib/tokens';

/** A real app checks a password here. */
export async function logIn(form: FormData) {
  const user = USERS.find((name) => name === form.get('user')) ?? redirect('/login');
  (await cookies()).set('login', await signToken(user, 'login'), { httpOnly: true, sameSite: 'lax' });
  redirect('/');
}

export async function logOut() {
  (await cookies()).delete('login');
  redirect('/login');
}
