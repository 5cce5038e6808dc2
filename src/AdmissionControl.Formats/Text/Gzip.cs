using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace AdmissionControl.Formats;

/// <summary>Unpacks files that gzip has compressed.</summary>
internal static class Gzip
{
    // A checksum and a length, of four bytes each.
    private const int TrailerBytes = 8;

    /// <summary>Returns the content of a compressed file, or the bytes themselves if they are not compressed.</summary>
    /// <exception cref="SyntaxException">The file is damaged, or its content passes the limit on size.</exception>
    public static ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Span is not [0x1f, 0x8b, ..])
        {
            return bytes;
        }

        try
        {
            // Measuring first refuses a small file that unpacks to a huge one without taking any memory for it.
            using var measured = Open(bytes);
            var length = ByteStreams.Measure(measured, FileLimits.MaxBytes);
            if (length > FileLimits.MaxBytes)
            {
                throw ByteStreams.TooLargeUnpacked();
            }

            var content = new byte[length];
            using var stream = Open(bytes);
            stream.ReadExactly(content);
            if (!IsWhole(bytes.Span, content))
            {
                throw Damaged();
            }

            return content;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged();
        }
    }

    private static GZipStream Open(ReadOnlyMemory<byte> bytes) => new(ByteStreams.Open(bytes), CompressionMode.Decompress);

    private static SyntaxException Damaged() => new(line: 0, "the gzip file is damaged or cut short");

    /// <summary>
    /// <see cref="GZipStream"/> ends quietly where a file is cut, which could turn a last capacity of 10000 into 10. A whole file ends with
    /// the checksum and length of its last part.
    /// </summary>
    private static bool IsWhole(ReadOnlySpan<byte> packed, ReadOnlySpan<byte> content)
    {
        if (packed.Length < TrailerBytes)
        {
            return false;
        }

        var trailer = packed[^TrailerBytes..];
        var checksum = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(trailer[sizeof(uint)..]);
        if (length == 0)
        {
            // An empty last part, which bgzip writes, is an empty block of two bytes. Zeros in place of the file's end are not.
            return checksum == 0 && packed[..^TrailerBytes] is [.., 3, 0] or [.., 0xff, 0xff];
        }

        return length <= content.Length && Crc32.HashToUInt32(content[^(int)length..]) == checksum;
    }
}
