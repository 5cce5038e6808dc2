using System.Text;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>Refuses the text that the server would not get the chance to refuse.</summary>
internal static class ArgumentChecks
{
    // Far above the server's limits on text, and far below its limit on a message, which would end the stream for every call on it.
    private const int MaxLength = 10_000;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public static void Check(string field, string? text)
    {
        if (text?.Length > MaxLength)
        {
            throw Invalid(field, $"is too long, at {text.Length} characters");
        }

        try
        {
            StrictUtf8.GetByteCount(text ?? "");
        }
        catch (EncoderFallbackException)
        {
            // Protobuf would send a replacement character, and so could make two ids one.
            throw Invalid(field, "has half of a surrogate pair");
        }
    }

    private static RpcException Invalid(string field, string why) => new(new Status(StatusCode.InvalidArgument, $"{field}: {why}"));
}
