/** In a page that was opened with `?control=<name>`, evaluates the expressions that the server sends. */
export function obeyControl() {
  const name = new URLSearchParams(location.search).get('control');
  if (!name) return;
  const socket = new WebSocket(`ws://${location.host}/control?${name}`);
  socket.onmessage = async ({ data }) => {
    const { id, expression } = JSON.parse(data);
    try {
      const module = await import(`data:text/javascript,export default () => ${encodeURIComponent(expression)}`);
      socket.send(JSON.stringify({ id, value: await module.default() }));
    } catch (error) {
      socket.send(JSON.stringify({ id, error: String(error) }));
    }
  };
}
