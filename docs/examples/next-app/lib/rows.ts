/** Replaces the row that has the same id, or appends it. Doing so twice is harmless. */
export function upsert<Row extends { id: string }>(rows: Row[], row: Row): Row[] {
  const index = rows.findIndex(({ id }) => id === row.id);
  return index < 0 ? [...rows, row] : rows.with(index, row);
}
