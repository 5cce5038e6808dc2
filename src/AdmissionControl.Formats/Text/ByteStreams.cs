using System.Runtime.InteropServices;

namespace AdmissionControl.Formats;

/// <summary>What the readers of compressed files share.</summary>
internal static class ByteStreams
{
    private const int ChunkBytes = 64 * 1024;
    private const int BytesPerMebibyte = 1024 * 1024;

    /// <summary>The limit on a file's size, as messages state it.</summary>
    public static string Limit => $"the limit of {FileLimits.MaxBytes / BytesPerMebibyte} MiB";

    public static SyntaxException TooLargeUnpacked() => new(line: 0, $"unpacked, the file is larger than {Limit}");

    /// <summary>Opens bytes for reading, without a copy if they are in an array.</summary>
    public static MemoryStream Open(ReadOnlyMemory<byte> bytes)
    {
        if (MemoryMarshal.TryGetArray(bytes, out var segment))
        {
            return new MemoryStream(segment.Array!, segment.Offset, segment.Count, writable: false);
        }

        return new MemoryStream(bytes.ToArray(), writable: false);
    }

    /// <summary>Reads a stream and returns its length. It stops as soon as that is above <paramref name="maxBytes"/>.</summary>
    public static long Measure(Stream stream, long maxBytes)
    {
        Span<byte> chunk = stackalloc byte[ChunkBytes];
        long length = 0;
        while (length <= maxBytes)
        {
            var count = stream.Read(chunk);
            if (count == 0)
            {
                break;
            }

            length += count;
        }

        return length;
    }
}
