using System.Buffers;
using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Just enough HTTP/2 to send gRPC calls from one thread. The .NET client costs more than the server that it calls, so
/// with a core each it would measure itself; h2load cannot release the leases that it is given.
/// </summary>
internal sealed class Wire : IDisposable
{
    private const int HeaderBytes = 9;
    private const int LargestFrame = 16_384;
    private const byte Data = 0, Headers = 1, Reset = 3, Settings = 4, Ping = 6, GoAway = 7, WindowUpdate = 8;
    private const byte EndStream = 1, Ack = 1, EndHeaders = 4;

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly ArrayBufferWriter<byte> _out = new();
    private readonly List<(string Name, string Value)> _headerTable = [];
    private readonly Dictionary<string, byte[]> _headersByPath = [];
    private readonly Dictionary<int, ArrayBufferWriter<byte>> _partial = [];
    private readonly HashSet<int> _answered = [];
    private readonly byte[] _in = new byte[256 * 1024];
    private readonly bool _sleepsWhenIdle;
    private int _inLength, _outSent, _received, _nextStream = 1;

    /// <param name="sleepsWhenIdle">For a load that shares its cores with the server, where polling would take the server's time.</param>
    public Wire(IPEndPoint server, bool sleepsWhenIdle = false)
    {
        _sleepsWhenIdle = sleepsWhenIdle;
        _socket.Connect(server);
        _socket.Blocking = false;
        _out.Write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"u8);
        Frame(Settings, 0, 0, [0, 4, 0x7f, 0xff, 0xff, 0xff]);
        GiveWindow(0, 1 << 30);
    }

    /// <summary>Gets each message with its stream, or an empty failure if a call ends with none.</summary>
    public delegate void Receiver(int stream, ReadOnlySpan<byte> message, bool failed);

    /// <summary>Calls that have not ended.</summary>
    public int Open { get; private set; }

    /// <summary>Callers keep less in flight than the server's window of 1 MiB, so sending ignores flow control.</summary>
    public int Call(string path, ReadOnlySpan<byte> message, bool last = true)
    {
        var stream = _nextStream;
        (_nextStream, Open) = (stream + 2, Open + 1);
        Frame(Headers, EndHeaders, stream, _headersByPath.TryGetValue(path, out var known) ? known : HeadersOf(path));
        Send(stream, message, last);
        return stream;
    }

    public void Send(int stream, ReadOnlySpan<byte> message, bool last = false)
    {
        var first = Math.Min(message.Length, LargestFrame - 5);
        Span<byte> prefix = [0, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(prefix[1..], message.Length);
        FrameHeader(Data, last && first == message.Length ? EndStream : default, stream, first + 5);
        _out.Write(prefix);
        _out.Write(message[..first]);
        for (var at = first; at < message.Length; at += LargestFrame)
        {
            var end = Math.Min(message.Length, at + LargestFrame);
            Frame(Data, last && end == message.Length ? EndStream : default, stream, message[at..end]);
        }
    }

    /// <summary>Sends what it can and reads what has come. It waits for a millisecond at most.</summary>
    public void Pump(Receiver receive)
    {
        if (_sleepsWhenIdle && _out.WrittenCount == 0)
        {
            _socket.Poll(TimeSpan.FromMilliseconds(1), SelectMode.SelectRead);
        }

        if (_outSent < _out.WrittenCount && (_outSent += _socket.Send(_out.WrittenSpan[_outSent..], 0, out _)) == _out.WrittenCount)
        {
            _out.ResetWrittenCount();
            _outSent = 0;
        }

        var count = _socket.Receive(_in.AsSpan(_inLength), 0, out var error);
        if (count == 0 && error != SocketError.WouldBlock)
        {
            throw new IOException($"The server closed the connection ({error}).");
        }

        var rest = _in.AsSpan(0, _inLength + count);
        while (rest.Length >= HeaderBytes && HeaderBytes + (BinaryPrimitives.ReadInt32BigEndian(rest) >>> 8) is var size
            && size <= rest.Length)
        {
            Handle(rest[3], rest[4], BinaryPrimitives.ReadInt32BigEndian(rest[5..]), rest[HeaderBytes..size], receive);
            rest = rest[size..];
        }

        rest.CopyTo(_in);
        _inLength = rest.Length;
    }

    public void Dispose() => _socket.Dispose();

    private void Handle(byte type, byte flags, int stream, ReadOnlySpan<byte> payload, Receiver receive)
    {
        switch (type)
        {
            case Data:
                Assemble(stream, payload, receive);
                break;
            case Headers when (flags & EndStream) != 0:
                Open--;
                if (!_answered.Remove(stream))
                {
                    receive(stream, [], failed: true);
                }

                break;
            case Settings or Ping when (flags & Ack) == 0:
                Frame(type, Ack, 0, type == Ping ? payload : []);
                break;
            case Reset when BinaryPrimitives.ReadInt32BigEndian(payload) != 0:
                Open--;
                receive(stream, [], failed: true);
                break;
            case GoAway:
                throw new IOException($"The server ended the connection with code {BinaryPrimitives.ReadInt32BigEndian(payload[4..])}.");
        }
    }

    private void Assemble(int stream, ReadOnlySpan<byte> bytes, Receiver receive)
    {
        if ((_received += bytes.Length) > 1 << 28)
        {
            GiveWindow(0, _received);
            _partial.Keys.ToList().ForEach(streaming => GiveWindow(streaming, _received));
            _received = 0;
        }

        if (_partial.TryGetValue(stream, out var partial))
        {
            partial.Write(bytes);
            bytes = partial.WrittenSpan;
        }

        var whole = bytes.Length;
        while (bytes.Length >= 5 && 5 + BinaryPrimitives.ReadInt32BigEndian(bytes[1..]) is var size && size <= bytes.Length)
        {
            _answered.Add(stream);
            receive(stream, bytes[5..size], failed: false);
            bytes = bytes[size..];
        }

        if (partial is null ? !bytes.IsEmpty : bytes.Length < whole)
        {
            partial ??= _partial[stream] = new();
            partial.ResetWrittenCount();
            partial.Write(bytes);
        }
    }

    // As real clients do, it sends each header once and from then on its place in the table.
    private byte[] HeadersOf(string path)
    {
        List<byte> block = [0x83, 0x86];
        var before = _headerTable.Count;
        foreach (var header in new[] { (":path", path), (":authority", "localhost"), ("content-type", "application/grpc"),
            ("te", "trailers") })
        {
            if (_headerTable.IndexOf(header) is >= 0 and var place)
            {
                block.Add((byte)(0x80 | (62 + place)));
                continue;
            }

            _headerTable.Insert(0, header);
            _headersByPath.Clear();
            block.AddRange([0x40, .. Literal(header.Item1), .. Literal(header.Item2)]);
        }

        return _headerTable.Count == before ? _headersByPath[path] = [.. block] : [.. block];

        static byte[] Literal(string text) => [(byte)text.Length, .. Encoding.ASCII.GetBytes(text)];
    }

    private void GiveWindow(int stream, int bytes) =>
        Frame(WindowUpdate, 0, stream, BitConverter.GetBytes(IPAddress.HostToNetworkOrder(bytes)));

    private void Frame(byte type, byte flags, int stream, ReadOnlySpan<byte> payload)
    {
        FrameHeader(type, flags, stream, payload.Length);
        _out.Write(payload);
    }

    private void FrameHeader(byte type, byte flags, int stream, int length)
    {
        var header = _out.GetSpan(HeaderBytes);
        BinaryPrimitives.WriteInt32BigEndian(header, (length << 8) | type);
        header[4] = flags;
        BinaryPrimitives.WriteInt32BigEndian(header[5..], stream);
        _out.Advance(HeaderBytes);
    }
}
