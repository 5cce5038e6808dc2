using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Tests;

/// <summary>The real server in this process, on free loopback ports and a clock that the test moves.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private readonly ServerOptions _options;
    private bool _disposed;

    private TestServer(AdmissionServer server, ServerOptions options, MemoryLogger log)
    {
        _options = options;
        Server = server;
        Log = log.Lines;
        Caller = CallerWith(token: null);
    }

    public AdmissionServer Server { get; }

    public TestClock Clock => (TestClock)_options.Time;

    /// <summary>A caller without credentials.</summary>
    public Caller Caller { get; }

    /// <summary>Every message that the server has logged so far.</summary>
    public ConcurrentQueue<string> Log { get; }

    public static PlanSource SourceOf(Plan plan)
    {
        var file = new SourceFile("test plan", PlanFile.Write(plan));
        return PlanSource.OfPlan(file, follow: false);
    }

    public static Task<TestServer> StartAsync(Plan plan, ServerOptions? options = null) => StartAsync(SourceOf(plan), options);

    /// <param name="grpc">A fixed address for gRPC, such as that of an earlier server which this one replaces.</param>
    public static async Task<TestServer> StartAsync(PlanSource source, ServerOptions? options = null, IPEndPoint? grpc = null)
    {
        var anyPort = new IPEndPoint(IPAddress.Loopback, 0);
        var log = new MemoryLogger();
        options ??= new ServerOptions();
        options = options with
        {
            Grpc = grpc ?? anyPort,
            Http = anyPort,
            Time = options.Time as TestClock ?? new TestClock(),
            Logging = logging => logging.AddProvider(log),
        };

        var server = await AdmissionServer.StartAsync(options, source, Eventually.Cancel);
        return new TestServer(server, options, log);
    }

    public Caller CallerWith(string? token, SslClientAuthenticationOptions? tls = null)
    {
        var scheme = _options.Tls is null ? "http" : "https";
        return new Caller($"{scheme}://{Server.GrpcEndPoint}", $"{scheme}://{Server.HttpEndPoint}", token, tls);
    }

    /// <summary>Advances the clock in steps until the condition holds.</summary>
    public Task AdvanceUntilAsync(Func<Task<bool>> condition, double stepSeconds = 1) => Eventually.TrueAsync(() =>
    {
        Clock.AdvanceSeconds(stepSeconds);
        return condition();
    });

    /// <summary>Advances the clock in steps until the server has logged a message that contains the text.</summary>
    public Task AdvanceUntilLoggedAsync(string text) => AdvanceUntilAsync(() => Task.FromResult(HasLogged(text)));

    public async ValueTask DisposeAsync()
    {
        if (!_disposed)
        {
            _disposed = true;
            Caller.Dispose();
            await Server.DisposeAsync();
        }
    }

    private bool HasLogged(string text) => Log.Any(line => line.Contains(text));

    /// <summary>Keeps the messages of every category and level in memory.</summary>
    private sealed class MemoryLogger : ILoggerProvider, ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Lines.Enqueue($"{formatter(state, exception)}{exception}");

        public void Dispose()
        {
        }
    }
}
