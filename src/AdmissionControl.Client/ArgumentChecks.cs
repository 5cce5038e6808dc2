using System.Text;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Rejects values that would not reach the server intact, so that the server could not reject it itself.</summary>
internal static class ArgumentChecks
{
    // This is far above the server's limits on text, and far below its limit on a message. A message over that limit would end
    // the stream, and fail every call on it.
    private const int MaxLength = 10_000;

    // Three lists of this size, the other fields and the rest of a batch still fit in a message.
    private const int MaxListBytes = 192 * 1024;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <exception cref="RpcException">The text is too long, or is not valid Unicode.</exception>
    public static void CheckText(string field, string? text)
    {
        if (text?.Length > MaxLength)
        {
            throw InvalidArgument(field, $"is too long, at {text.Length} characters");
        }

        try
        {
            StrictUtf8.GetByteCount(text ?? "");
        }
        catch (EncoderFallbackException)
        {
            // Protobuf would send a replacement character, which could make two different ids equal.
            throw InvalidArgument(field, "has half of a surrogate pair");
        }
    }

    /// <exception cref="RpcException">A name is too long or is not valid Unicode, or the list is too large.</exception>
    public static void CheckNames(string field, IReadOnlyList<string> names)
    {
        var bytes = 0;
        foreach (var name in names)
        {
            CheckText(field, name);

            // Each name also has a tag of one byte.
            bytes += 1 + CodedOutputStream.ComputeStringSize(name);
            if (bytes > MaxListBytes)
            {
                throw InvalidArgument(field, $"is too large, at over {MaxListBytes / 1024} KiB");
            }
        }
    }

    /// <exception cref="RpcException">The number is below 1. The server would take zero to mean that it is not set.</exception>
    public static void CheckPositive(string field, long? number)
    {
        if (number < 1)
        {
            throw InvalidArgument(field, $"must be at least 1, but is {number}");
        }
    }

    /// <exception cref="RpcException">The text is bad, or is empty. The server would take that to match every lease.</exception>
    public static void CheckFilter(string field, string? text)
    {
        CheckText(field, text);
        if (text is "")
        {
            throw InvalidArgument(field, "is empty; leave it null to match every lease");
        }
    }

    private static RpcException InvalidArgument(string field, string problem) =>
        new(new Status(StatusCode.InvalidArgument, $"{field}: {problem}"));
}
