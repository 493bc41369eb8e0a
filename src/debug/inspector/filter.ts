/** Whether a name, a site or a preview passes the panel's filter. */
export type Filter = (text: string) => boolean;

/** Returns `undefined` if `query` is blank. */
export function createFilter(query: string): Filter | undefined {
  const wanted = query.trim().toLowerCase();
  return wanted ? (text) => text.toLowerCase().includes(wanted) : undefined;
}
