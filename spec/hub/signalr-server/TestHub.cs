using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.SignalR;

/// <summary>Has the methods of the server in support/socket-io.ts, and also Fail and Count.</summary>
public class TestHub(IHubContext<TestHub> context) : Hub
{
    Session Session => (Session)Context.Items["session"]!;

    HashSet<string> Rooms => (HashSet<string>)Context.Items["rooms"]!;

    public override async Task OnConnectedAsync()
    {
        Context.Items["session"] = Session.Current;
        Context.Items["rooms"] = new HashSet<string>();
        var request = Context.GetHttpContext()!.Request;
        Context.Items["user"] = request.Headers.Authorization.FirstOrDefault()?.Replace("Bearer ", "");
        var refusal = request.Query["refuse"];
        if (refusal == "throw") throw new HubException("Banned");
        if (refusal == "abort")
        {
            Context.Abort();
            return;
        }
        Session.Add(Context, (IHubContext)OwnContext);
        await Clients.Caller.SendAsync("welcome", "hello");
        if (Who() is { } owner) await Clients.Caller.SendAsync("secret", new { owner });
    }

    public override Task OnDisconnectedAsync(Exception? exception)
    {
        Session.Remove(Context);
        return Task.CompletedTask;
    }

    protected virtual object OwnContext => context;

    public async Task Join(string room, int? after)
    {
        Session.Record("Join", room, after);
        if (room == "vip") throw new HubException("Members only");
        if (room == "slow") await Session.Released.Task.WaitAsync(Context.ConnectionAborted);
        await Session.Join(Context.ConnectionId, room, after ?? 0);
        lock (Rooms) Rooms.Add(room);
    }

    public async Task Leave(string room)
    {
        await Groups.RemoveFromGroupAsync(Context.ConnectionId, Session.GroupOf(room));
        lock (Rooms) Rooms.Remove(room);
        Session.Record("Leave", room);
    }

    public Task<int> Say(string room, string text)
    {
        Session.Record("Say", room, text);
        return Session.Publish(room, text);
    }

    public object? Echo(object? value) => value;

    public Task Ignore(object? _) => Task.Delay(Timeout.Infinite, Context.ConnectionAborted);

    public string? Who() => (string?)Context.Items["user"];

    public void Act(string label, string room)
    {
        lock (Rooms) Session.Record("Act", label, Who(), Rooms.Contains(room) ? room : "outside");
    }

    public void Fail(string message) => throw new HubException(message);

    public async Task<string> Hold()
    {
        Session.Record("Hold");
        await Session.Released.Task.WaitAsync(Context.ConnectionAborted);
        return "released";
    }

    public Task Burst(int count) =>
        Task.WhenAll(Enumerable.Range(1, count).Select(tick => Clients.Caller.SendAsync("tick", tick)));

    /// <summary>Streams 1 to <c>count</c>. Then it completes, fails or waits, as <c>ending</c> says.</summary>
    public async IAsyncEnumerable<int> Count(int count, string ending, [EnumeratorCancellation] CancellationToken cancelled)
    {
        var session = Session;
        session.Record("Count", count);
        for (var item = 1; item <= count; item++) yield return item;
        if (ending == "fail") throw new HubException("Out of numbers");
        if (ending != "wait") yield break;
        await Task.Delay(Timeout.Infinite, cancelled).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        session.Record("Cancelled", count);
    }
}

/// <summary>Runs several calls of one client at once, so that a test can see a call overtake a join.</summary>
public class ParallelHub(IHubContext<TestHub> other, IHubContext<ParallelHub> context) : TestHub(other)
{
    protected override object OwnContext => context;
}
