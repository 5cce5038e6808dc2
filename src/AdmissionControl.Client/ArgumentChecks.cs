using System.Text;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Rejects text that would not reach the server intact, so that the server could not reject it itself.</summary>
internal static class ArgumentChecks
{
    // This is far above the server's limits on text, and far below its limit on a message. A message over that limit would end
    // the stream, and fail every call on it.
    private const int MaxLength = 10_000;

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

    private static RpcException InvalidArgument(string field, string problem) =>
        new(new Status(StatusCode.InvalidArgument, $"{field}: {problem}"));
}
