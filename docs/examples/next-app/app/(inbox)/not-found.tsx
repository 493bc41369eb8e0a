export default function NotFound() {
  return <p className="placeholder">There is no such ticket.</p>;
}
