using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.SignalR;

/// <summary>Has the methods of the server in support/socket-io.ts, and also Fail and Count.</summary>
public class TestHub(IHubContext<TestHub> context) : Hub
{
    Session Session => (Session)Context.Items["session"]!;

    public override Task OnConnectedAsync()
    {
        Context.Items["session"] = Session.Current;
        var refusal = Context.GetHttpContext()!.Request.Query["refuse"];
        if (refusal == "throw") throw new HubException("Banned");
        if (refusal == "abort")
        {
            Context.Abort();
            return Task.CompletedTask;
        }
        Session.Add(Context, (IHubContext)OwnContext);
        return Clients.Caller.SendAsync("welcome", "hello");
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
    }

    public async Task Leave(string room)
    {
        await Groups.RemoveFromGroupAsync(Context.ConnectionId, Session.GroupOf(room));
        Session.Record("Leave", room);
    }

    public Task<int> Say(string room, string text)
    {
        Session.Record("Say", room, text);
        return Session.Publish(room, text);
    }

    public object? Echo(object? value) => value;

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
