export function LoggedOut() {
  return (
    <main className="card">
      <h1 className="brand">You have logged out</h1>
      <p>Any unsent replies will go out when you next log in.</p>
      <a href="/login">Log in</a>
    </main>
  );
}
