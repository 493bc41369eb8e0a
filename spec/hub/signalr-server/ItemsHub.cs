using Microsoft.AspNetCore.SignalR;

/// <summary>The server that spec/live/cuts.ts asks for: a list in memory, with no log of its changes.</summary>
public class ItemsHub : Hub
{
    static readonly string Epoch = Guid.NewGuid().ToString("N")[..8];
    static readonly List<string> Items = [];

    public async Task Join(int delay)
    {
        await Task.Delay(delay);
        await Groups.AddToGroupAsync(Context.ConnectionId, "items");
    }

    public static void Map(WebApplication app)
    {
        app.MapHub<ItemsHub>("/items");
        app.MapGet("/snapshot", async (int delay) =>
        {
            string[] items;
            lock (Items) items = [.. Items];
            await Task.Delay(delay);
            return new { epoch = Epoch, seq = items.Length, items };
        });
        app.MapPost("/write", async (IHubContext<ItemsHub> hub) =>
        {
            int seq;
            lock (Items) Items.Add($"{Epoch}.{seq = Items.Count + 1}");
            await hub.Clients.Group("items").SendAsync("changed", new { epoch = Epoch, seq });
            return seq;
        });
    }
}
