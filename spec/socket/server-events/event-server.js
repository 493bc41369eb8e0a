import { setTimeout as sleep } from 'node:timers/promises';

const STREAM = { 'Content-Type': 'text/event-stream; charset=utf-8' };
const requests = new Map();

async function follow(step, response) {
  const { status = 200, headers = STREAM, chunks = [], stays = false, hangs = false } = step;
  if (hangs) return;
  if (status === 0) return response.destroy();
  response.writeHead(status, headers).flushHeaders();
  for (const chunk of chunks) {
    response.write(typeof chunk === 'string' ? chunk : Buffer.from(chunk));
    await sleep(1);
  }
  if (!stays) response.end();
}

/**
 * Answers the nth request for `/script/<name>?steps=<JSON>` with the nth step, or the last.
 * `/requests/<name>` tells what was asked, and `/cut/<name>` cuts the last response. The test says when, since
 * a browser discards what it has yet to hand over when a body fails.
 */
export async function serveScript(request, response) {
  const { pathname, searchParams } = new URL(request.url, 'http://host');
  const [, action, name] = pathname.split('/');
  response.setHeader('Access-Control-Allow-Origin', '*');
  response.setHeader('Access-Control-Allow-Headers', '*, Authorization');
  response.setHeader('Access-Control-Expose-Headers', 'Retry-After');
  if (request.method === 'OPTIONS') return response.end();
  if (!requests.has(name)) requests.set(name, []);
  const asked = requests.get(name);
  if (action === 'requests') return response.end(JSON.stringify(asked));
  if (action === 'cut') return [asked.at(-1).cut(), response.end()];

  const steps = JSON.parse(searchParams.get('steps'));
  const step = steps[asked.length] ?? steps.at(-1);
  const { method, headers } = request;
  const record = { method, headers, body: '', open: true, cut: () => response.destroy() };
  asked.push(record);
  response.on('close', () => (record.open = false));
  for await (const chunk of request) record.body += chunk;
  await follow(step, response);
}
