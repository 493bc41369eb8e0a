import { cookies } from 'next/headers';
import { notFound, redirect } from 'next/navigation';
import { API_URL } from './contract';
import { readToken, signToken } from './tokens';

export async function currentUser() {
  return (await readToken((await cookies()).get('login')?.value, 'login'))?.user;
}

export async function requireUser() {
  return (await currentUser()) ?? redirect('/login');
}

/** Resolves to `undefined` if the API can't be reached. The page still renders, and the browser loads the data later. */
export async function loadInitial<Data>(path: string): Promise<Data | undefined> {
  const headers = { Authorization: `Bearer ${await signToken(await requireUser(), 'api')}` };
  const response = await fetch(API_URL + path, { headers, signal: AbortSignal.timeout(5000) }).catch(() => undefined);
  if (response?.status === 404) notFound();
  return response?.ok ? response.json() : undefined;
}
