import { jwtVerify, SignJWT } from 'jose';

/** A login lasts for a day, in a cookie. The API takes only its own tokens, which expire much sooner. */
const SECONDS = { login: 24 * 60 * 60, api: Number(process.env.TOKEN_SECONDS ?? 60) };
type Audience = keyof typeof SECONDS;

function key() {
  const { TOKEN_SECRET, NODE_ENV } = process.env;
  if (!TOKEN_SECRET && NODE_ENV === 'production') throw new Error('Set TOKEN_SECRET, for Next.js and for the API');
  return new TextEncoder().encode(TOKEN_SECRET || 'for development only');
}

export function signToken(user: string, audience: Audience) {
  return new SignJWT({ sub: user, aud: audience })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime(`${SECONDS[audience]}s`)
    .sign(key());
}

/** Resolves to `undefined` for a token that is missing, invalid or expired. */
export async function readToken(token: string | undefined, audience: Audience) {
  const verified = await jwtVerify(token ?? '', key(), { audience }).catch(() => undefined);
  const { sub, exp } = verified?.payload ?? {};
  return sub && exp ? { user: sub, expiresAt: exp * 1000 } : undefined;
}
