using System.Buffers;
using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// A minimal HTTP/2 client that sends gRPC calls from one thread. The .NET client uses more CPU than the server that it calls, so
/// with one core each the benchmark would measure the client. h2load cannot release the leases that it is granted.
/// </summary>
internal sealed class RawGrpcConnection : IDisposable
{
    // A frame header is a length of three bytes, a type, the flags, and a stream id of four bytes.
    private const int FrameHeaderBytes = 9;
    private const int TypeOffset = 3;
    private const int FlagsOffset = 4;
    private const int StreamOffset = 5;
    private const int MaxFrameBytes = 16_384;

    // gRPC starts each message with a compression flag and a length of four bytes.
    private const int MessagePrefixBytes = 5;

    // Stream 0 stands for the whole connection.
    private const int ConnectionStream = 0;
    private const int InitialWindowIncrement = 1 << 30;
    private const int WindowUpdateThreshold = 1 << 28;

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly ArrayBufferWriter<byte> _output = new();
    private readonly byte[] _input = new byte[256 * 1024];
    private readonly RequestHeaderEncoder _headers = new();
    private readonly Dictionary<int, ArrayBufferWriter<byte>> _partialMessages = [];
    private readonly HashSet<int> _answeredStreams = [];
    private readonly bool _sleepsWhenIdle;
    private int _inputLength;
    private int _outputSent;
    private int _receivedSinceWindowUpdate;
    private int _nextStream = 1;

    /// <param name="sleepsWhenIdle">For a load that shares its cores with the server, where polling would take the server's time.</param>
    public RawGrpcConnection(IPEndPoint server, bool sleepsWhenIdle = false)
    {
        _sleepsWhenIdle = sleepsWhenIdle;
        _socket.Connect(server);
        _socket.Blocking = false;

        _output.Write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"u8);
        WriteFrame(FrameType.Settings, FrameFlags.None, ConnectionStream, MaxInitialWindowSetting);
        WriteWindowUpdate(ConnectionStream, InitialWindowIncrement);
    }

    /// <summary>Is called for each response message. A call that ends without one is reported as failed, with an empty message.</summary>
    public delegate void Receiver(int stream, ReadOnlySpan<byte> message, bool failed);

    private enum FrameType : byte
    {
        Data = 0,
        Headers = 1,
        ResetStream = 3,
        Settings = 4,
        Ping = 6,
        GoAway = 7,
        WindowUpdate = 8,
    }

    /// <summary>The number of calls that have not ended.</summary>
    public int OpenCalls { get; private set; }

    /// <summary>SETTINGS_INITIAL_WINDOW_SIZE with the largest value that HTTP/2 allows.</summary>
    private static ReadOnlySpan<byte> MaxInitialWindowSetting => [0, 4, 0x7f, 0xff, 0xff, 0xff];

    /// <summary>
    /// Queues a new call with its first message. Sending ignores flow control, so callers must keep less in flight than the server's
    /// window of 1 MiB.
    /// </summary>
    /// <returns>The id of the call's stream.</returns>
    public int Call(string path, ReadOnlySpan<byte> message, bool endsStream = true)
    {
        // The streams that a client opens have odd ids.
        var stream = _nextStream;
        _nextStream += 2;
        OpenCalls++;

        WriteFrame(FrameType.Headers, FrameFlags.EndHeaders, stream, _headers.Encode(path));
        Send(stream, message, endsStream);
        return stream;
    }

    /// <summary>Queues a message on an open stream, in as many frames as it needs.</summary>
    public void Send(int stream, ReadOnlySpan<byte> message, bool endsStream = false)
    {
        Span<byte> prefix = [0, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(prefix[1..], message.Length);

        var firstLength = Math.Min(message.Length, MaxFrameBytes - MessagePrefixBytes);
        var firstFlags = DataFlags(endsStream && firstLength == message.Length);
        WriteFrameHeader(FrameType.Data, firstFlags, stream, MessagePrefixBytes + firstLength);
        _output.Write(prefix);
        _output.Write(message[..firstLength]);

        for (var start = firstLength; start < message.Length; start += MaxFrameBytes)
        {
            var end = Math.Min(message.Length, start + MaxFrameBytes);
            var flags = DataFlags(endsStream && end == message.Length);
            WriteFrame(FrameType.Data, flags, stream, message[start..end]);
        }
    }

    /// <summary>Sends what the socket takes and handles what has arrived. It waits for a millisecond at most.</summary>
    public void Pump(Receiver receive)
    {
        if (_sleepsWhenIdle && _output.WrittenCount == 0)
        {
            _socket.Poll(TimeSpan.FromMilliseconds(1), SelectMode.SelectRead);
        }

        SendOutput();
        ReceiveFrames(receive);
    }

    public void Dispose() => _socket.Dispose();

    private static byte DataFlags(bool endsStream) => endsStream ? FrameFlags.EndStream : FrameFlags.None;

    private void SendOutput()
    {
        if (_outputSent >= _output.WrittenCount)
        {
            return;
        }

        _outputSent += _socket.Send(_output.WrittenSpan[_outputSent..], SocketFlags.None, out _);
        if (_outputSent == _output.WrittenCount)
        {
            _output.ResetWrittenCount();
            _outputSent = 0;
        }
    }

    private void ReceiveFrames(Receiver receive)
    {
        var count = _socket.Receive(_input.AsSpan(_inputLength), SocketFlags.None, out var error);
        if (count == 0 && error != SocketError.WouldBlock)
        {
            throw new IOException($"The server closed the connection ({error}).");
        }

        var unread = _input.AsSpan(0, _inputLength + count);
        while (unread.Length >= FrameHeaderBytes)
        {
            var payloadBytes = BinaryPrimitives.ReadInt32BigEndian(unread) >>> 8;
            var frameBytes = FrameHeaderBytes + payloadBytes;
            if (frameBytes > unread.Length)
            {
                break;
            }

            var stream = BinaryPrimitives.ReadInt32BigEndian(unread[StreamOffset..]);
            HandleFrame((FrameType)unread[TypeOffset], unread[FlagsOffset], stream, unread[FrameHeaderBytes..frameBytes], receive);
            unread = unread[frameBytes..];
        }

        // An incomplete frame moves to the start of the buffer, to wait for its remainder.
        unread.CopyTo(_input);
        _inputLength = unread.Length;
    }

    private void HandleFrame(FrameType type, byte flags, int stream, ReadOnlySpan<byte> payload, Receiver receive)
    {
        switch (type)
        {
            case FrameType.Data:
                ReplenishWindows(payload.Length);
                DeliverMessages(stream, payload, receive);
                break;
            case FrameType.Headers when (flags & FrameFlags.EndStream) != 0:
                // These are the trailers. They are not decoded, so a call counts as failed only if it had no response message.
                OpenCalls--;
                if (!_answeredStreams.Remove(stream))
                {
                    receive(stream, [], failed: true);
                }

                break;
            case FrameType.Settings when (flags & FrameFlags.Ack) == 0:
                WriteFrame(FrameType.Settings, FrameFlags.Ack, ConnectionStream, []);
                break;
            case FrameType.Ping when (flags & FrameFlags.Ack) == 0:
                WriteFrame(FrameType.Ping, FrameFlags.Ack, ConnectionStream, payload);
                break;
            case FrameType.ResetStream when BinaryPrimitives.ReadInt32BigEndian(payload) != 0:
                // The payload is an error code. A reset with code 0 only follows trailers, which have ended the call already.
                OpenCalls--;
                receive(stream, [], failed: true);
                break;
            case FrameType.GoAway:
                var errorCode = BinaryPrimitives.ReadInt32BigEndian(payload[4..]);
                throw new IOException($"The server ended the connection with code {errorCode}.");
        }
    }

    /// <summary>Lets the server send more, on the connection and on each stream that has had a message split across frames.</summary>
    private void ReplenishWindows(int receivedBytes)
    {
        _receivedSinceWindowUpdate += receivedBytes;
        if (_receivedSinceWindowUpdate <= WindowUpdateThreshold)
        {
            return;
        }

        WriteWindowUpdate(ConnectionStream, _receivedSinceWindowUpdate);
        foreach (var stream in _partialMessages.Keys)
        {
            WriteWindowUpdate(stream, _receivedSinceWindowUpdate);
        }

        _receivedSinceWindowUpdate = 0;
    }

    /// <summary>Delivers each message that a DATA frame completes, and keeps any incomplete one for the stream's next frame.</summary>
    private void DeliverMessages(int stream, ReadOnlySpan<byte> payload, Receiver receive)
    {
        if (_partialMessages.TryGetValue(stream, out var buffer))
        {
            buffer.Write(payload);
            var remainder = DeliverCompleteMessages(stream, buffer.WrittenSpan, receive);
            if (remainder.Length < buffer.WrittenCount)
            {
                // Resetting the count does not clear the bytes, so the remainder can be copied to the start of its own buffer.
                buffer.ResetWrittenCount();
                buffer.Write(remainder);
            }

            return;
        }

        var incomplete = DeliverCompleteMessages(stream, payload, receive);
        if (!incomplete.IsEmpty)
        {
            buffer = new ArrayBufferWriter<byte>();
            buffer.Write(incomplete);
            _partialMessages[stream] = buffer;
        }
    }

    /// <returns>The bytes that follow the last complete message.</returns>
    private ReadOnlySpan<byte> DeliverCompleteMessages(int stream, ReadOnlySpan<byte> bytes, Receiver receive)
    {
        while (bytes.Length >= MessagePrefixBytes)
        {
            var end = MessagePrefixBytes + BinaryPrimitives.ReadInt32BigEndian(bytes[1..]);
            if (end > bytes.Length)
            {
                break;
            }

            _answeredStreams.Add(stream);
            receive(stream, bytes[MessagePrefixBytes..end], failed: false);
            bytes = bytes[end..];
        }

        return bytes;
    }

    private void WriteWindowUpdate(int stream, int increment)
    {
        Span<byte> payload = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(payload, increment);
        WriteFrame(FrameType.WindowUpdate, FrameFlags.None, stream, payload);
    }

    private void WriteFrame(FrameType type, byte flags, int stream, ReadOnlySpan<byte> payload)
    {
        WriteFrameHeader(type, flags, stream, payload.Length);
        _output.Write(payload);
    }

    private void WriteFrameHeader(FrameType type, byte flags, int stream, int payloadBytes)
    {
        var header = _output.GetSpan(FrameHeaderBytes);
        BinaryPrimitives.WriteInt32BigEndian(header, (payloadBytes << 8) | (byte)type);
        header[FlagsOffset] = flags;
        BinaryPrimitives.WriteInt32BigEndian(header[StreamOffset..], stream);
        _output.Advance(FrameHeaderBytes);
    }

    /// <summary>The flags of a frame. The meaning of a bit depends on the frame's type.</summary>
    private static class FrameFlags
    {
        public const byte None = 0;
        public const byte EndStream = 1;
        public const byte Ack = 1;
        public const byte EndHeaders = 4;
    }
}
