using System.IO.Compression;

namespace AdmissionControl.Tests;

/// <summary>Compresses the input of tests.</summary>
internal static class Archives
{
    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(content);
        }

        return packed.ToArray();
    }
}
