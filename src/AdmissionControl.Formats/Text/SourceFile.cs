namespace AdmissionControl.Formats;

/// <summary>The bytes of a file, and the name under which its faults are reported.</summary>
public sealed record SourceFile(string Name, ReadOnlyMemory<byte> Bytes)
{
    private const int ChunkBytes = 64 * 1024;

    /// <summary>The bytes as they are on disk, if <see cref="Open"/> has unpacked them.</summary>
    internal ReadOnlyMemory<byte>? PackedBytes { get; private init; }

    /// <summary>
    /// Reads a file, and unpacks it if gzip has compressed it. It may have <see cref="FileLimits.MaxBytes"/> at most, both before and
    /// after. A failure is returned as a fault, not thrown.
    /// </summary>
    public static ReadResult<SourceFile> Open(string path)
    {
        try
        {
            if (Directory.Exists(path))
            {
                return Failure(path, "this is a directory, not a file");
            }

            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (ReadAtMost(file, FileLimits.MaxBytes) is not { } bytes)
            {
                return Failure(path, $"the file is larger than {ByteStreams.Limit}");
            }

            var content = new SourceFile(path, Gzip.Unpack(bytes));
            if (!content.Bytes.Equals(bytes))
            {
                content = content with { PackedBytes = bytes };
            }

            return new ReadResult<SourceFile>(content, Faults: []);
        }
        catch (SyntaxException error)
        {
            return Failure(path, error.Message);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            return Failure(path, "no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Failure(path, $"cannot be read: {error.Message}");
        }
    }

    /// <summary>Decodes the bytes from whichever encoding they were saved in. Returns an empty string if they are not text.</summary>
    public string Text() => TextDecoder.Decode(Bytes.Span, new FaultList(Name)) ?? "";

    private static ReadResult<SourceFile> Failure(string path, string message) =>
        new(Value: null, [new Fault(path, Line: 0, Key: "", message)]);

    /// <summary>Reads the whole stream, or returns null if it is longer than the limit.</summary>
    private static ReadOnlyMemory<byte>? ReadAtMost(FileStream file, int maxBytes)
    {
        var knownLength = file.CanSeek ? file.Length : 0;
        if (knownLength > maxBytes)
        {
            return null;
        }

        using var bytes = new MemoryStream((int)knownLength);
        var chunk = new byte[ChunkBytes];
        int count;
        while ((count = file.Read(chunk)) > 0)
        {
            // The length of a pipe is not known in advance, so the limit is also checked while reading.
            if (bytes.Length + count > maxBytes)
            {
                return null;
            }

            bytes.Write(chunk, 0, count);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }
}
