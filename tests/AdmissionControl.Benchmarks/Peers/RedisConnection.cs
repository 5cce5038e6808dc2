using System.Buffers;
using System.Buffers.Text;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace AdmissionControl.Benchmarks;

/// <summary>Just enough of Redis's protocol to pipeline commands, and to read replies that are values or flat arrays.</summary>
internal sealed class RedisConnection : IDisposable
{
    private const int TimeoutMs = 60_000;

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp)
    {
        NoDelay = true,
        SendTimeout = TimeoutMs,
        ReceiveTimeout = TimeoutMs,
    };

    private readonly ArrayBufferWriter<byte> _output = new();
    private readonly byte[] _input = new byte[1 << 20];
    private int _inputStart;
    private int _inputEnd;

    public RedisConnection(IPEndPoint server) => _socket.Connect(server);

    /// <summary>Whether a reply has begun to arrive.</summary>
    public bool HasInput => _inputStart < _inputEnd || _socket.Available > 0;

    /// <summary>Whether a reply has begun to arrive and has been taken from the socket already.</summary>
    public bool HasBufferedInput => _inputStart < _inputEnd;

    /// <summary>Sends one command, and waits for a reply that is a single value.</summary>
    public string Ask(params string[] command)
    {
        BeginCommand(command.Length);
        foreach (var word in command)
        {
            WriteArgument(Encoding.UTF8.GetBytes(word));
        }

        Flush();
        return Encoding.UTF8.GetString(ReadValue());
    }

    public void BeginCommand(int argumentCount) => WriteHeader((byte)'*', argumentCount);

    public void WriteArgument(ReadOnlySpan<byte> argument)
    {
        WriteHeader((byte)'$', argument.Length);
        _output.Write(argument);
        _output.Write("\r\n"u8);
    }

    public void Flush()
    {
        _socket.Send(_output.WrittenSpan);
        _output.ResetWrittenCount();
    }

    public int ReadArrayLength() => int.Parse(ReadLine()[1..], provider: null);

    /// <summary>Waits for a string, a number or a status. The bytes are valid until the next read.</summary>
    public ReadOnlySpan<byte> ReadValue()
    {
        var line = ReadLine();
        if (line[0] != '$')
        {
            return line[1..];
        }

        var length = int.Parse(line[1..], provider: null);
        while (_inputEnd - _inputStart < length + 2)
        {
            Receive();
        }

        var value = _input.AsSpan(_inputStart, length);
        _inputStart += length + 2;
        return value;
    }

    public void Dispose() => _socket.Dispose();

    private void WriteHeader(byte kind, int count)
    {
        var header = _output.GetSpan(16);
        header[0] = kind;
        Utf8Formatter.TryFormat(count, header[1..], out var digits);
        _output.Advance(1 + digits);
        _output.Write("\r\n"u8);
    }

    private ReadOnlySpan<byte> ReadLine()
    {
        while (!_input.AsSpan(_inputStart.._inputEnd).Contains((byte)'\n'))
        {
            Receive();
        }

        var unread = _input.AsSpan(_inputStart.._inputEnd);
        var line = unread[..unread.IndexOf("\r\n"u8)];
        _inputStart += line.Length + 2;
        if (line[0] == '-')
        {
            throw new InvalidOperationException($"Redis answered: {Encoding.UTF8.GetString(line[1..])}");
        }

        return line;
    }

    private void Receive()
    {
        _input.AsSpan(_inputStart.._inputEnd).CopyTo(_input);
        _inputEnd -= _inputStart;
        _inputStart = 0;
        var count = _socket.Receive(_input.AsSpan(_inputEnd));
        if (count == 0)
        {
            throw new IOException("Redis closed the connection.");
        }

        _inputEnd += count;
    }
}
