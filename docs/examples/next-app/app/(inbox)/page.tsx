export default function InboxPage() {
  return <p className="placeholder">Choose a ticket. Open it in a second tab too, and reply in either.</p>;
}
