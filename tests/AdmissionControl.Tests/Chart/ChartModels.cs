using System.IO.Compression;
using System.Text;

namespace AdmissionControl.Tests.Chart;

/// <summary>Models to give to the chart. Each has the request type "mine", which the chart's sample has not.</summary>
internal static class ChartModels
{
    public const string Small = """
        version: 1
        pools:
          backbone: {capacity: 40}
        requestTypes:
          mine: {arrivalRate: 2, holdingTime: 1, reward: 3, patterns: {only: {uses: {backbone: 1}}}}

        """;

    /// <summary>A valid model of at least this size, full of characters that take several bytes or that JSON escapes.</summary>
    public static byte[] OfSize(int bytes)
    {
        var random = new Random(17);
        using var model = new MemoryStream();
        model.Write(Encoding.UTF8.GetBytes(Small));
        for (var type = 0; model.Length < bytes; type++)
        {
            var line = $"  \"Zürich>東京 {type}\": {{arrivalRate: 0.00{random.Next(1, 999)}, holdingTime: 1, reward: {random.Next(1, 9)}, "
                + "patterns: {only: {uses: {backbone: 1}}}}  # <R&D> \\ 🚀🚀🚀🚀 東京東京東京東京東京東京東京東京東京東京東京東京\r\n";
            model.Write(Encoding.UTF8.GetBytes(line));
        }

        return model.ToArray();
    }

    public static byte[] Gzip(byte[] content, CompressionLevel level = CompressionLevel.Optimal)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, level))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }
}
