using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using AdmissionControl.Core;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// A Redis server that runs a Lua library for admission, on the first core like our server. batched.lua says which of our server's
/// duties the library has, and which it omits.
/// </summary>
internal sealed class RedisPeer : IDisposable
{
    private readonly string _directory;
    private readonly bool _isDurable;

    private RedisPeer(RedisScript script, string directory, bool isDurable)
    {
        Script = script;
        _directory = directory;
        _isDurable = isDurable;
        Process = StartProcess();
    }

    public RedisScript Script { get; }

    public IPEndPoint Address { get; } = FreeAddress();

    public Process Process { get; private set; }

    /// <summary>Starts a peer with no leases, once it has passed <see cref="RedisPeerCheck"/>.</summary>
    public static RedisPeer Start(RedisScript script, Model model, string directory, bool isDurable)
    {
        var paths = new PathTable(model);
        var peer = new RedisPeer(script, directory, isDurable);
        try
        {
            peer.Reset(paths);
            new RedisPeerCheck(peer, model, paths).Run();
            peer.Reset(paths);
            return peer;
        }
        catch
        {
            peer.Dispose();
            throw;
        }
    }

    /// <summary>Drops the script's memory. A durable peer is killed and reads its AOF; the other keeps only its keyspace.</summary>
    public void Restart()
    {
        if (_isDurable)
        {
            StopProcess();
            Process = StartProcess();
        }
        else
        {
            LoadLibrary();
        }
    }

    public void Dispose() => StopProcess();

    private static IPEndPoint FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return (IPEndPoint)listener.LocalEndpoint;
    }

    private void Reset(PathTable paths)
    {
        using var connection = new RedisConnection(Address);
        connection.Ask("FLUSHALL");
        connection.Ask("SET", "model", paths.ToJson());
        LoadLibrary();
    }

    private void LoadLibrary()
    {
        using var connection = new RedisConnection(Address);
        connection.Ask("FUNCTION", "LOAD", "REPLACE", Script.ReadSource());
    }

    private Process StartProcess()
    {
        string[] settings =
        [
            "--bind", "127.0.0.1",
            "--port", $"{Address.Port}",
            "--dir", _directory,
            "--save", "",
            "--appendonly", _isDurable ? "yes" : "no",
            "--appendfsync", "always",

            // A rewrite would fork onto Redis's core in the middle of a round. Without one the AOF only grows.
            "--auto-aof-rewrite-percentage", "0",

            // These turn off the timing of commands, and the hook that counts a script's instructions.
            "--latency-tracking", "no",
            "--busy-reply-threshold", "0",
            "--slowlog-log-slower-than", "-1",
        ];
        var process = ChildProcess.Start("taskset", ["--cpu-list", "0", "redis-server", .. settings]);
        var log = "";
        while (process.StandardOutput.ReadLine() is { } line)
        {
            if (line.Contains("Ready to accept", StringComparison.Ordinal))
            {
                // Redis would block if its log filled the pipe.
                process.StandardOutput.ReadToEndAsync();
                return process;
            }

            log += $"{line}\n";
        }

        throw new InvalidOperationException($"Redis did not start.\n{log}{process.StandardError.ReadToEnd()}");
    }

    private void StopProcess()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
