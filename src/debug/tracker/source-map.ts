import { decodedMappings, FlattenMap, type TraceMap } from '@jridgewell/trace-mapping';
import { downloadMap, downloadScript } from './download.js';

const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*$/gm;

/** Returns the URL of a script's source map, if that is a `data:` URL or has the same origin as the script. */
export async function findMap(url: string): Promise<string | undefined> {
  const { text, headers } = await downloadScript(url);
  const reference =
    headers.get('SourceMap') ?? headers.get('X-SourceMap') ?? [...text.matchAll(MAP_COMMENT)].at(-1)?.[1];
  if (!reference || reference.startsWith('data:')) return reference;
  const { href, origin } = new URL(reference, url);
  return origin === new URL(url).origin ? href : undefined;
}

/** Rejects if the map is missing or malformed. */
export async function readMap(mapUrl: string, scriptUrl: string): Promise<TraceMap> {
  const map = mapUrl.startsWith('data:')
    ? new FlattenMap(decodeDataUrl(mapUrl), scriptUrl)
    : new FlattenMap((await downloadMap(mapUrl)).text, mapUrl);
  // Decoding now means that a later look-up can't throw.
  decodedMappings(map);
  map.sourcesContent = undefined;
  return map;
}

// A Content-Security-Policy may forbid `fetch` of a `data:` URL.
function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const data = decodeURIComponent(url.slice(comma + 1));
  if (!url.slice(0, comma).endsWith(';base64')) return data;
  const binary = atob(data);
  return new TextDecoder().decode(new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index)));
}
