using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using AdmissionControl.Formats;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Security;

/// <summary>
/// The caller's identity, signed and sent with a forwarded call. The leader needs it because the client's TLS ends at the
/// forwarding replica. The header holds an HMAC and then this record as JSON. Replicas of different releases exchange it during
/// an upgrade, so the JSON names must not change.
/// </summary>
/// <param name="Caller">Null if the forwarding replica has no credentials file.</param>
/// <param name="Address">The caller's IP address, for the log.</param>
internal sealed record ForwardedIdentity(Credential? Caller, string Address, [property: JsonPropertyName("Made")] DateTimeOffset SignedAt)
{
    public const string HeaderName = "admission-caller";

    // This is far more than two machines' clocks should differ by.
    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(5);

    public static bool IsForwarded(HttpContext http) => http.Features.Get<ForwardedIdentity>() is not null;

    /// <returns>The value of the header with which to forward this request.</returns>
    public static string Sign(HttpContext http, byte[] secret)
    {
        var caller = http.Features.Get<Credential>();
        if (caller is not null)
        {
            caller = caller with { Token = null, Certificate = null };
        }

        var identity = new ForwardedIdentity(caller, $"{http.Connection.RemoteIpAddress}", DateTimeOffset.UtcNow);
        var json = JsonSerializer.SerializeToUtf8Bytes(identity);
        var signature = HMACSHA256.HashData(secret, json);
        return Base64Url.EncodeToString([.. signature, .. json]);
    }

    /// <returns>Null unless a replica signed the header recently.</returns>
    public static ForwardedIdentity? Verify(string header, byte[] secret)
    {
        if (!Base64Url.IsValid(header))
        {
            return null;
        }

        var bytes = Base64Url.DecodeFromChars(header);
        if (bytes.Length <= HMACSHA256.HashSizeInBytes)
        {
            return null;
        }

        var signature = bytes.AsSpan(0, HMACSHA256.HashSizeInBytes);
        var json = bytes.AsSpan(HMACSHA256.HashSizeInBytes);
        if (!CryptographicOperations.FixedTimeEquals(signature, HMACSHA256.HashData(secret, json)))
        {
            return null;
        }

        var identity = JsonSerializer.Deserialize<ForwardedIdentity>(json);
        if (identity is null || (DateTimeOffset.UtcNow - identity.SignedAt).Duration() >= MaxAge)
        {
            return null;
        }

        return identity;
    }
}
