using System.Collections.Concurrent;
using Microsoft.AspNetCore.SignalR;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddSignalR();
var app = builder.Build();
app.MapHub<ChatHub>("/chat");
app.Run();

record Line(string Room, int Seq, string Text);

class ChatHub : Hub
{
    // A real server keeps the history in a database, and checks who may join.
    static readonly ConcurrentDictionary<string, List<Line>> History = new();
    static readonly SemaphoreSlim Gate = new(1);

    public Task Join(string room, int after) => WithHistory(room, async lines =>
    {
        await Groups.AddToGroupAsync(Context.ConnectionId, room);
        foreach (var line in lines.Skip(after)) await Clients.Caller.SendAsync("said", line);
    });

    public Task Leave(string room) => Groups.RemoveFromGroupAsync(Context.ConnectionId, room);

    public Task Say(string room, string text) => WithHistory(room, async lines =>
    {
        if (text == "") throw new HubException("The message is empty");
        lines.Add(new Line(room, lines.Count + 1, text));
        await Clients.Group(room).SendAsync("said", lines[^1]);
    });

    // Runs one action at a time, so that a new line can't overtake the lines that Join is sending.
    static async Task WithHistory(string room, Func<List<Line>, Task> action)
    {
        await Gate.WaitAsync();
        try { await action(History.GetOrAdd(room, _ => [])); }
        finally { Gate.Release(); }
    }
}
