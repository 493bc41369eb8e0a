using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;

/// <summary>Accepts the token "secret-N" until N, which is in milliseconds since 1970.</summary>
class ExpiringTokens(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logger, UrlEncoder encoder)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var token = Request.Headers.Authorization.FirstOrDefault() ?? $"{Request.Query["access_token"]}";
        long.TryParse(token.Split("secret-").Last(), out var time);
        var expiry = DateTimeOffset.FromUnixTimeMilliseconds(time);
        if (expiry < DateTimeOffset.UtcNow) return Task.FromResult(AuthenticateResult.Fail("The token has expired"));
        var user = new ClaimsPrincipal(new ClaimsIdentity(Scheme.Name));
        return Task.FromResult(AuthenticateResult.Success(new(user, new() { ExpiresUtc = expiry }, Scheme.Name)));
    }
}
