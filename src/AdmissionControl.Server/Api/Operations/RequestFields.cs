using System.IO.Hashing;
using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Checks a request's fields, and turns them into the ledger's values. A bad field throws <see cref="ApiException"/>.</summary>
internal static class RequestFields
{
    private const int MaxUtf8BytesPerChar = 3;

    public static string RequireName(string field, string name)
    {
        if (name.Length == 0)
        {
            throw ApiException.InvalidArgument(field, "is required");
        }

        CheckLength(field, name, FileLimits.MaxNameLength);
        return name;
    }

    public static void CheckLength(string field, string text, int maxLength)
    {
        if (text.Length > maxLength)
        {
            throw ApiException.InvalidArgument(field, $"is longer than {maxLength} characters");
        }
    }

    /// <summary>
    /// Hashes a request id to the key by which the ledger remembers it. Journals hold these keys, so the hash must never change. It
    /// need not be cryptographic, because a controller that could forge a collision may release any request id anyway.
    /// </summary>
    /// <returns>The default key, which means none, if the id is empty.</returns>
    public static RequestKey ParseRequestId(string id)
    {
        if (id.Length == 0)
        {
            return default;
        }

        CheckLength("request_id", id, ApiLimits.MaxRequestIdLength);
        Span<byte> utf8 = stackalloc byte[MaxUtf8BytesPerChar * id.Length];
        var length = Encoding.UTF8.GetBytes(id, utf8);
        var hash = XxHash128.HashToUInt128(utf8[..length]);
        return new RequestKey((ulong)(hash >> 64), (ulong)hash);
    }

    /// <returns>Null if the label is empty.</returns>
    public static string? ParseLabel(string label)
    {
        CheckLength("label", label, ApiLimits.MaxLabelLength);
        return label.Length == 0 ? null : label;
    }

    /// <summary>Text that is not one of our ids is no error. It gives an id that matches no lease.</summary>
    public static LeaseId ParseLeaseId(string field, string id)
    {
        CheckLength(field, id, ApiLimits.MaxLeaseIdLength);
        return LeaseId.Parse(id);
    }

    public static LeaseId[] ParseLeaseIds(IReadOnlyList<string> ids)
    {
        if (ids.Count > ApiLimits.MaxLeasesInACall)
        {
            throw ApiException.InvalidArgument("lease_ids", $"has {ids.Count} ids; the limit is {ApiLimits.MaxLeasesInACall} a call");
        }

        return [.. ids.Select(id => ParseLeaseId("lease_ids", id))];
    }

    /// <returns>The TTL in milliseconds, rounded up so that no lease is shorter than was asked; null if none was given.</returns>
    public static uint? ParseTtlMs(Duration? ttl)
    {
        if (ttl is null)
        {
            return null;
        }

        var ms = (ttl.Seconds * 1000.0) + (ttl.Nanos / 1e6);
        if (ms < 1 || ms > ApiLimits.MaxTtl.TotalMilliseconds)
        {
            throw ApiException.InvalidArgument("ttl", $"must be from 1 ms to {ApiLimits.MaxTtl.TotalDays} days, but is {ms / 1000} s");
        }

        return (uint)Math.Ceiling(ms);
    }

    /// <param name="knownTypes">The types from which to suggest a similar name.</param>
    public static ApiException UnknownRequestTypeError(string name, long planVersion, IEnumerable<RequestType> knownTypes)
    {
        var suggestion = Spelling.Suggest(name, knownTypes.Select(type => type.Name));
        var description = $"plan version {planVersion} has no request type {SafeText.Quote(name)}{suggestion}";
        return new ApiException(StatusCode.NotFound, "request_type", description);
    }
}
