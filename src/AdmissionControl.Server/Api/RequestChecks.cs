using System.IO.Hashing;
using System.Text;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>Turns a request's fields into the ledger's values, or refuses the request.</summary>
internal static class RequestChecks
{
    /// <summary>The command lacks its secret.</summary>
    public static DecideCommand Decide(DecideRequest request) => new(
        Name("request_type", request.RequestType), RequestId(request.RequestId),
        TtlMs(request.Ttl) ?? (uint)ApiLimits.DefaultTtl.TotalMilliseconds, default);

    public static (LeaseId Lease, RequestKey Request) Release(ReleaseRequest request) => (request.LeaseId, request.RequestId) switch
    {
        ("", "") => throw Invalid("lease_id", "give lease_id or request_id"),
        (_, "") or ("", _) => (ParseLeaseId("lease_id", request.LeaseId), RequestId(request.RequestId)),
        _ => throw Invalid("request_id", "give lease_id or request_id, not both"),
    };

    public static (LeaseId[] Leases, uint? TtlMs) Renew(RenewRequest request) => (LeaseIds(request.LeaseIds), TtlMs(request.Ttl));

    public static LeaseId[] LeaseIds(IReadOnlyList<string> ids) => ids.Count <= ApiLimits.MaxLeasesInACall
        ? [.. ids.Select(id => ParseLeaseId("lease_ids", id))]
        : throw Invalid("lease_ids", $"has {ids.Count} ids; the limit is {ApiLimits.MaxLeasesInACall} a call");

    public static string Name(string field, string name)
    {
        if (name.Length == 0)
        {
            throw Invalid(field, "is required");
        }

        CheckLength(field, name, FileLimits.MaxNameLength);
        return name;
    }

    public static void CheckLength(string field, string text, int limit)
    {
        if (text.Length > limit)
        {
            throw Invalid(field, $"is longer than {limit} characters");
        }
    }

    /// <summary>Journals hold these keys, so the hash never changes. It need not resist controllers, who may release any id.</summary>
    public static RequestKey RequestId(string id)
    {
        if (id.Length == 0)
        {
            return default;
        }

        CheckLength("request_id", id, ApiLimits.MaxRequestIdLength);
        Span<byte> utf8 = stackalloc byte[3 * id.Length];
        var hash = XxHash128.HashToUInt128(utf8[..Encoding.UTF8.GetBytes(id, utf8)]);
        return new RequestKey((ulong)(hash >> 64), (ulong)hash);
    }

    /// <param name="known">To suggest from.</param>
    public static Refusal UnknownType(string name, long planVersion, IEnumerable<RequestType> known) => new(
        StatusCode.NotFound, "request_type",
        $"plan version {planVersion} has no request type {SafeText.Quote(name)}{Spelling.Suggest(name, known.Select(type => type.Name))}");

    public static Refusal Invalid(string field, string description) => new(StatusCode.InvalidArgument, field, description);

    private static LeaseId ParseLeaseId(string field, string id)
    {
        CheckLength(field, id, ApiLimits.MaxLeaseIdLength);
        return LeaseId.Parse(id);
    }

    /// <summary>Rounds up, so that no lease is shorter than was asked.</summary>
    private static uint? TtlMs(Duration? ttl)
    {
        if (ttl is null)
        {
            return null;
        }

        var ms = (ttl.Seconds * 1000.0) + (ttl.Nanos / 1e6);
        return ms >= 1 && ms <= ApiLimits.MaxTtl.TotalMilliseconds
            ? (uint)Math.Ceiling(ms)
            : throw Invalid("ttl", $"must be from 1 ms to {ApiLimits.MaxTtl.TotalDays} days, but is {ms / 1000} s");
    }
}
