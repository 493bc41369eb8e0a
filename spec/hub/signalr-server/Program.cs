using System.Text.Json;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.SignalR;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddSignalR().AddHubOptions<ParallelHub>(options =>
{
    options.MaximumParallelInvocationsPerClient = 10;
    options.EnableDetailedErrors = true;
});
builder.Services.AddAuthentication().AddScheme<AuthenticationSchemeOptions, ExpiringTokens>("tokens", null);
builder.Services.AddAuthorization();

var app = builder.Build();
app.MapHub<TestHub>("/hub", options => options.AllowStatefulReconnects = true);
app.MapHub<ParallelHub>("/parallel", options => options.AllowStatefulReconnects = true);
app.MapHub<TestHub>("/secure", options => options.CloseOnAuthenticationExpiration = true).RequireAuthorization();
ItemsHub.Map(app);
app.MapGet("/", () => Results.Content("<link rel=icon href=data:,>", "text/html"));

// The tests control the server through these routes. Each takes a JSON array of arguments.
var control = app.MapGroup("/control");
control.MapPost("/reset", () =>
{
    Session.Current.Kick();
    Session.Current = new();
});
control.MapPost("/state", () => Session.Current.Describe());
control.MapPost("/kick", () => Session.Current.Kick());
control.MapPost("/release", () => Session.Current.Released.SetResult());
control.MapPost("/publish", (JsonElement body) => Session.Current.Publish($"{body[0]}", $"{body[1]}"));
control.MapPost("/emit", (JsonElement body) => Session.Current.Newest.SendCoreAsync($"{body[0]}", Rest(body)));
control.MapPost("/ask", async (JsonElement body) =>
{
    try
    {
        return Results.Json(new { result = await Session.Current.Newest.InvokeCoreAsync<object>($"{body[0]}", Rest(body), default) });
    }
    catch (Exception error)
    {
        return Results.Json(new { error = error.Message });
    }
});
app.Run();

static object[] Rest(JsonElement body) => [.. body.EnumerateArray().Skip(1).Cast<object>()];
