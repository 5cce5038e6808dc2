using Etcdserverpb;
using Grpc.Core;

namespace AdmissionControl.Storage;

/// <summary>Keeps the one token that all of a process's calls to etcd share. It is thread-safe.</summary>
/// <remarks>
/// Checking a password costs etcd a tenth of a second of CPU time. So only one caller at a time logs in, the others use its token,
/// and a login that fails is not tried again at once.
/// </remarks>
internal sealed class EtcdLogin
{
    private const long MinPauseMs = 100;
    private const long MaxPauseMs = 5000;

    private readonly Func<(string User, string Password)>? _credentials;
    private readonly Lock _loginLock = new();
    private EtcdToken? _token;
    private long _pauseMs = MinPauseMs;
    private long _nextLoginMs;
    private RpcException? _passwordRefusal;

    /// <param name="credentials">Gives the user and password for each login. It is null if there is no user.</param>
    public EtcdLogin(Func<(string User, string Password)>? credentials)
    {
        _credentials = credentials;
        if (credentials is null)
        {
            _token = new EtcdToken(value: null);
        }
    }

    /// <summary>The current token, or null if a login is needed.</summary>
    public EtcdToken? Token => Volatile.Read(ref _token);

    /// <summary>Whether etcd refused a call because its users or roles have changed since the call was authenticated.</summary>
    public static bool IsAuthRevisionOld(Status status) =>
        status.Detail.Contains("revision of auth store is old", StringComparison.Ordinal);

    /// <summary>Whether a call that was sent with this token failed in a way that a new login may fix.</summary>
    public bool IsTokenRefused(EtcdToken? token, Status status)
    {
        if (_credentials is null)
        {
            return false;
        }

        // etcd attributes a call with no token to the name in the client certificate, if there is one, and may deny that name.
        if (status.StatusCode == StatusCode.PermissionDenied)
        {
            return token?.Value is null;
        }

        return status.StatusCode == StatusCode.Unauthenticated
            || status.Detail.Contains("user name is empty", StringComparison.Ordinal)
            || IsAuthRevisionOld(status);
    }

    /// <summary>Drops a token so that the next call logs in, unless another caller has already replaced it.</summary>
    public void Discard(EtcdToken? token)
    {
        if (_credentials is not null)
        {
            Interlocked.CompareExchange(ref _token, null, token);
        }
    }

    /// <summary>Returns the current token, and logs in first if there is none.</summary>
    /// <returns>The token, or null if there is none and it is too soon after the last login to try again.</returns>
    /// <exception cref="RpcException">The login failed, or etcd refused the password a moment ago.</exception>
    public EtcdToken? EnsureToken(Func<AuthenticateRequest, AuthenticateResponse> authenticate)
    {
        if (Token is { } current)
        {
            return current;
        }

        lock (_loginLock)
        {
            // Another caller may have logged in while this one waited for the lock.
            if (Token is { } fresh)
            {
                return fresh;
            }

            if (Environment.TickCount64 >= _nextLoginMs)
            {
                return LogIn(authenticate);
            }

            if (_passwordRefusal is not null)
            {
                throw new RpcException(_passwordRefusal.Status);
            }

            return null;
        }
    }

    private EtcdToken LogIn(Func<AuthenticateRequest, AuthenticateResponse> authenticate)
    {
        var (user, password) = _credentials!();
        _passwordRefusal = null;
        try
        {
            var response = authenticate(new AuthenticateRequest { Name = user, Password = password });
            return SetToken(response.Token);
        }
        catch (RpcException error) when (error.Status.Detail.Contains("authentication is not enabled", StringComparison.Ordinal))
        {
            // Go on without a token, as etcd's own client does. Replicas can then be given their user before authentication is on.
            return SetToken(value: null);
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.InvalidArgument or StatusCode.DeadlineExceeded)
        {
            // A wrong password and a timeout both cost etcd CPU time, so back off. Other failures, such as a member that is down,
            // cost it nothing, and the next member should be tried soon.
            _pauseMs = Math.Min(2 * _pauseMs, MaxPauseMs);
            if (error.StatusCode == StatusCode.InvalidArgument)
            {
                _passwordRefusal = error;
            }

            throw;
        }
        finally
        {
            _nextLoginMs = Environment.TickCount64 + _pauseMs;
        }
    }

    private EtcdToken SetToken(string? value)
    {
        var token = new EtcdToken(value);
        Volatile.Write(ref _token, token);
        _pauseMs = MinPauseMs;
        return token;
    }
}
