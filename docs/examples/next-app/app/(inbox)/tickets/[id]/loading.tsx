export default function Loading() {
  return <p className="placeholder">Loading the conversation…</p>;
}
