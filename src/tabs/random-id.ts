/** Returns 128 random bits in hexadecimal. `crypto.randomUUID` is missing on an insecure page. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
