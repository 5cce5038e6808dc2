using System.Text;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Encodes the request headers of one connection's gRPC calls in HPACK. As real clients do, it sends each header in full once, and
/// from then on only its index in the dynamic table.
/// </summary>
internal sealed class RequestHeaderEncoder
{
    // The first byte of a header says whether it is an index, or a name and value to add to the dynamic table.
    private const byte Indexed = 0x80;
    private const byte LiteralWithIndexing = 0x40;

    // These two are in HPACK's static table, and the dynamic table's indexes follow that table.
    private const byte MethodPost = Indexed | 3;
    private const byte SchemeHttp = Indexed | 6;
    private const int FirstDynamicIndex = 62;

    // The newest header comes first.
    private readonly List<(string Name, string Value)> _dynamicTable = [];
    private readonly Dictionary<string, byte[]> _blocksByPath = [];

    /// <summary>Returns the header block of a call. Every block must be sent, in order, to keep the server's table in step.</summary>
    public byte[] Encode(string path)
    {
        if (_blocksByPath.TryGetValue(path, out var cached))
        {
            return cached;
        }

        var tableSizeBefore = _dynamicTable.Count;
        byte[] block =
        [
            MethodPost,
            SchemeHttp,
            .. EncodeHeader(":path", path),
            .. EncodeHeader(":authority", "localhost"),
            .. EncodeHeader("content-type", "application/grpc"),
            .. EncodeHeader("te", "trailers"),
        ];

        // Only a block that adds nothing to the table can be sent again.
        if (_dynamicTable.Count == tableSizeBefore)
        {
            _blocksByPath[path] = block;
        }

        return block;
    }

    private static byte[] EncodeString(string text) => [(byte)text.Length, .. Encoding.ASCII.GetBytes(text)];

    private byte[] EncodeHeader(string name, string value)
    {
        var position = _dynamicTable.IndexOf((name, value));
        if (position >= 0)
        {
            return [(byte)(Indexed | (FirstDynamicIndex + position))];
        }

        // A new header shifts the index of every other, which makes the cached blocks wrong.
        _dynamicTable.Insert(0, (name, value));
        _blocksByPath.Clear();
        return [LiteralWithIndexing, .. EncodeString(name), .. EncodeString(value)];
    }
}
