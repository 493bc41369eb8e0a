import { useState, useTransition, type FormEvent } from 'react';
import { MAX_TEXT_LENGTH } from '@/lib/contract';

export function Composer({ onSend }: { onSend: (text: string) => Promise<unknown> }) {
  const [draft, setDraft] = useState('');
  const [hasFailed, setFailed] = useState(false);
  const [isSaving, startSaving] = useTransition();

  function submit(event: FormEvent) {
    event.preventDefault();
    setFailed(false);
    // The draft stays until it has been stored, so that a full disk loses nothing.
    startSaving(() =>
      onSend(draft.trim()).then(
        () => setDraft((latest) => latest.replace(draft, '')),
        () => setFailed(true),
      ),
    );
  }

  return (
    <form className="composer" onSubmit={submit}>
      <input
        aria-label="Reply"
        placeholder="Write a reply"
        maxLength={MAX_TEXT_LENGTH}
        value={draft}
        onChange={(event) => setDraft(event.target.value)}
      />
      <button disabled={isSaving || !draft.trim()}>Send</button>
      {hasFailed && <p role="alert">This browser could not save your reply.</p>}
    </form>
  );
}
