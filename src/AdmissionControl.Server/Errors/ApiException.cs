using System.Text;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using GrpcStatus = Grpc.Core.Status;
using RichStatus = Google.Rpc.Status;

namespace AdmissionControl.Server.Errors;

/// <summary>
/// An error for the caller: a canonical gRPC code, a message, and details that name the fields at fault. gRPC sends it as it is,
/// and <see cref="JsonResponses"/> writes it for HTTP. A blocked request is an ordinary answer, and never one of these.
/// </summary>
internal sealed class ApiException : RpcException
{
    // Many gRPC clients drop a call whose trailers pass 8 KiB. Base64 adds a third, and the message is sent twice.
    private const int MaxViolationBytes = 3500;
    private const int MaxMessageBytes = 600;
    private const int BytesAroundAViolation = 8;

    /// <summary>An error that is not about any one field.</summary>
    public ApiException(StatusCode code, string message)
        : this(code, message, violations: [])
    {
    }

    /// <summary>An error in one field.</summary>
    public ApiException(StatusCode code, string field, string description)
        : this(code, $"{field}: {description}", [new FieldViolation(field, description)])
    {
    }

    public ApiException(StatusCode code, string message, IReadOnlyList<FieldViolation> violations)
        : base(new GrpcStatus(code, Shorten(message)), CreateTrailers(code, message, violations))
    {
        FullStatus = CreateStatus(code, message, violations);
    }

    /// <summary>The whole message and every violation. HTTP has room for them, but gRPC's trailers may not.</summary>
    public RichStatus FullStatus { get; }

    public static ApiException InvalidArgument(string field, string description) => new(StatusCode.InvalidArgument, field, description);

    /// <summary>The error of a replica that is cut off from the store that the replicas share.</summary>
    public static ApiException SharedStoreUnreachable() => new(StatusCode.Unavailable, "etcd cannot be reached");

    private static Metadata CreateTrailers(StatusCode code, string message, IReadOnlyList<FieldViolation> violations)
    {
        var status = CreateStatus(code, Shorten(message), TakeThoseThatFit(violations));
        return status.ToRpcException().Trailers;
    }

    private static RichStatus CreateStatus(StatusCode code, string message, IReadOnlyList<FieldViolation> violations)
    {
        var status = new RichStatus { Code = (int)code, Message = message };
        if (violations.Count == 0)
        {
            return status;
        }

        var details = new BadRequest();
        foreach (var (field, description) in violations)
        {
            details.FieldViolations.Add(new BadRequest.Types.FieldViolation { Field = field, Description = description });
        }

        status.Details.Add(Any.Pack(details));
        return status;
    }

    private static List<FieldViolation> TakeThoseThatFit(IReadOnlyList<FieldViolation> violations)
    {
        List<FieldViolation> taken = [];
        var bytes = 0;
        foreach (var violation in violations)
        {
            bytes += Encoding.UTF8.GetByteCount(violation.Field + violation.Description) + BytesAroundAViolation;
            if (bytes > MaxViolationBytes)
            {
                var omitted = violations.Count - taken.Count;
                taken.Add(new FieldViolation("", $"{omitted} more do not fit in a gRPC status; the same call over HTTP lists them all"));
                break;
            }

            taken.Add(violation);
        }

        return taken;
    }

    private static string Shorten(string message)
    {
        var start = new StringBuilder();
        var bytes = 0;
        foreach (var rune in message.EnumerateRunes())
        {
            bytes += rune.Utf8SequenceLength;
            if (bytes > MaxMessageBytes)
            {
                return $"{start}...";
            }

            start.Append(rune.ToString());
        }

        return message;
    }
}
