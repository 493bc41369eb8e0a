import type { NextRequest } from 'next/server';
import { currentUser } from '@/lib/server';
import { signToken } from '@/lib/tokens';

export async function GET(request: NextRequest) {
  const user = await currentUser();
  // Someone else may have logged in from another tab. This tab must not connect as them.
  if (user !== request.nextUrl.searchParams.get('user')) return new Response(null, { status: 401 });
  return new Response(await signToken(user, 'api'), { headers: { 'Cache-Control': 'no-store' } });
}
