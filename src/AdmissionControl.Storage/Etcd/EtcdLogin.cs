using Etcdserverpb;
using Grpc.Core;

namespace AdmissionControl.Storage;

/// <summary>What a login gave.</summary>
/// <param name="value">Null if etcd needs no token: there is no user, or its authentication is off.</param>
internal sealed class EtcdToken(string? value)
{
    public string? Value => value;
}

/// <summary>
/// The one token that all of a process's calls to etcd share. Checking a password costs etcd a tenth of a second of CPU, so only
/// one caller at a time logs in, the others take its token, and a login that fails is not tried again at once.
/// </summary>
internal sealed class EtcdLogin(Func<(string User, string Password)>? credentials)
{
    private const long ShortestPauseMs = 100;
    private const long LongestPauseMs = 5000;

    private readonly Lock _loggingIn = new();
    private EtcdToken? _token = credentials is null ? new EtcdToken(null) : null;
    private long _pauseMs = ShortestPauseMs;
    private long _nextLoginMs;
    private RpcException? _refusal;

    /// <summary>Null until the next login.</summary>
    public EtcdToken? Token => Volatile.Read(ref _token);

    /// <summary>Whether the failure of a call means that logging in again may help.</summary>
    public bool IsRefusalOf(EtcdToken? token, Status status)
    {
        if (credentials is null)
        {
            return false;
        }

        // A call with no token is taken to come from the name in the client certificate, if there is one.
        if (status.StatusCode == StatusCode.PermissionDenied)
        {
            return token?.Value is null;
        }

        return status.StatusCode == StatusCode.Unauthenticated
            || status.Detail.Contains("user name is empty", StringComparison.Ordinal)
            || status.Detail.Contains("revision of auth store is old", StringComparison.Ordinal);
    }

    /// <summary>Asks for a new login, unless another caller has already replaced this token.</summary>
    public void Discard(EtcdToken? token)
    {
        if (credentials is not null)
        {
            Interlocked.CompareExchange(ref _token, null, token);
        }
    }

    /// <summary>Makes sure of a token, and logs in if there is none.</summary>
    /// <returns>Null if it is too soon after the last login.</returns>
    /// <exception cref="RpcException">The login failed, or etcd refused the password a moment ago.</exception>
    public EtcdToken? LogIn(Func<AuthenticateRequest, AuthenticateResponse> authenticate)
    {
        if (Token is { } current)
        {
            return current;
        }

        lock (_loggingIn)
        {
            if (Token is { } fresh)
            {
                return fresh;
            }

            if (Environment.TickCount64 >= _nextLoginMs)
            {
                return Authenticate(authenticate);
            }

            if (_refusal is not null)
            {
                throw new RpcException(_refusal.Status);
            }

            return null;
        }
    }

    private EtcdToken Authenticate(Func<AuthenticateRequest, AuthenticateResponse> authenticate)
    {
        var (user, password) = credentials!();
        _refusal = null;
        try
        {
            return Accept(authenticate(new AuthenticateRequest { Name = user, Password = password }).Token);
        }
        catch (RpcException error) when (error.Status.Detail.Contains("authentication is not enabled", StringComparison.Ordinal))
        {
            // As etcd's own client does, so that replicas can be given their user before authentication is turned on.
            return Accept(null);
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.InvalidArgument or StatusCode.DeadlineExceeded)
        {
            // These two have cost etcd its work. A member that is down has cost nothing, and the next should be tried soon.
            _pauseMs = Math.Min(2 * _pauseMs, LongestPauseMs);
            _refusal = error.StatusCode == StatusCode.InvalidArgument ? error : null;
            throw;
        }
        finally
        {
            _nextLoginMs = Environment.TickCount64 + _pauseMs;
        }
    }

    private EtcdToken Accept(string? value)
    {
        var token = new EtcdToken(value);
        Volatile.Write(ref _token, token);
        _pauseMs = ShortestPauseMs;
        return token;
    }
}
