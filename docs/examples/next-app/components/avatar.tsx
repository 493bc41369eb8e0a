export function Avatar({ name }: { name: string }) {
  return (
    <span className="avatar" style={{ backgroundColor: `hsl(${name.charCodeAt(0) * 47} 40% 38%)` }} aria-hidden>
      {name[0]}
    </span>
  );
}
