using System.Collections.Concurrent;
using Microsoft.AspNetCore.SignalR;

public record Line(string Room, int Seq, string Text);

/// <summary>The server's state during one test.</summary>
public class Session
{
    public static Session Current { get; set; } = new();

    readonly string id = Guid.NewGuid().ToString();
    readonly ConcurrentDictionary<HubCallerContext, bool> connections = new();
    readonly ConcurrentQueue<string> calls = new();
    readonly List<Line> lines = [];
    // Joins and new lines take turns, so that a replay is never overtaken.
    readonly SemaphoreSlim turn = new(1);
    IHubContext? hub;
    string newestId = "";
    int made;

    public TaskCompletionSource Released { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    public ISingleClientProxy Newest => (ISingleClientProxy)hub!.Clients.Client(newestId);

    public object Describe() => new { made, open = connections.Count, calls };
    public void Record(params object?[] call) => calls.Enqueue(string.Join(' ', call).Trim());
    public string GroupOf(string room) => $"{id} {room}";

    public void Add(HubCallerContext connection, IHubContext context)
    {
        (hub, newestId) = (context, connection.ConnectionId);
        connections[connection] = true;
        Interlocked.Increment(ref made);
    }

    public void Remove(HubCallerContext connection) => connections.TryRemove(connection, out _);

    public void Kick()
    {
        foreach (var connection in connections.Keys) connection.Abort();
    }

    public Task Join(string connectionId, string room, int after) => InTurn(async () =>
    {
        await hub!.Groups.AddToGroupAsync(connectionId, GroupOf(room));
        foreach (var line in lines.Where(line => line.Room == room).Skip(after))
            await hub.Clients.Client(connectionId).SendAsync("said", line);
        return 0;
    });

    public Task<int> Publish(string room, string text) => InTurn(async () =>
    {
        var line = new Line(room, lines.Count(line => line.Room == room) + 1, text);
        lines.Add(line);
        if (hub != null) await hub.Clients.Group(GroupOf(room)).SendAsync("said", line);
        return line.Seq;
    });

    async Task<int> InTurn(Func<Task<int>> action)
    {
        await turn.WaitAsync();
        try
        {
            return await action();
        }
        finally
        {
            turn.Release();
        }
    }
}
