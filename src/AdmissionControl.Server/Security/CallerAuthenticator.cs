using AdmissionControl.Formats;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Security;

/// <summary>Finds out who is calling: from the credentials file, or from the replica that forwarded the call.</summary>
internal sealed class CallerAuthenticator
{
    /// <summary>Every caller of a server that has no credentials file.</summary>
    private static readonly Credential Anyone = new("anyone", Role.Operator, null, null);

    private readonly ReloadableFiles<CredentialTable>? _credentials;
    private readonly ICluster? _cluster;
    private readonly ILogger _logger;

    /// <param name="cluster">Null unless this server is one of several replicas.</param>
    /// <exception cref="BadFileException">The credentials file has faults.</exception>
    public CallerAuthenticator(ServerOptions options, ILoggerFactory loggers, ICluster? cluster = null)
    {
        _cluster = cluster;
        _logger = loggers.CreateLogger(LogCategories.Credentials);
        if (options.CredentialsFile is { } path)
        {
            _credentials = new ReloadableFiles<CredentialTable>([path], files => CredentialTable.Read(files[0]));
        }
    }

    /// <summary>Null if the server has no credentials file. It is a different object after each reload.</summary>
    public CredentialTable? Credentials => _credentials?.Value;

    /// <summary>Names the caller of an authenticated request, and its address, in a form that is safe to log.</summary>
    public static string DescribeCaller(HttpContext http)
    {
        var address = http.Features.Get<ForwardedIdentity>()?.Address ?? $"{http.Connection.RemoteIpAddress}";
        if (http.Features.Get<Credential>() is { } caller)
        {
            return $"{SafeText.Quote(caller.Name)} at {address}";
        }

        return $"{Anyone.Name} at {address}";
    }

    public void ReloadIfChanged() => _credentials?.ReloadIfChanged(_logger);

    /// <summary>
    /// Identifies the caller. Later code finds the result among the request's features: the <see cref="Credential"/> of a named
    /// caller, and the <see cref="ForwardedIdentity"/> of a forwarded call.
    /// </summary>
    /// <returns>Null if the caller is unknown.</returns>
    public Credential? Authenticate(HttpContext http)
    {
        Credential? caller;
        if (_cluster is not null && http.Request.Headers.TryGetValue(ForwardedIdentity.HeaderName, out var header))
        {
            var identity = ForwardedIdentity.Verify(header.ToString(), _cluster.Secret);
            http.Features.Set(identity);
            caller = FindForwardedCaller(identity);
        }
        else
        {
            caller = FindDirectCaller(http);
        }

        if (caller is not null && !ReferenceEquals(caller, Anyone))
        {
            http.Features.Set(caller);
        }

        return caller;
    }

    private Credential? FindDirectCaller(HttpContext http)
    {
        if (_credentials is null)
        {
            return Anyone;
        }

        return _credentials.Value.FindCaller(http);
    }

    private Credential? FindForwardedCaller(ForwardedIdentity? identity)
    {
        if (identity is null)
        {
            return null;
        }

        // A replica with no credentials file forwards calls with no caller. Only another such replica may accept them.
        if (identity.Caller is null && _credentials is null)
        {
            return Anyone;
        }

        return identity.Caller;
    }
}
