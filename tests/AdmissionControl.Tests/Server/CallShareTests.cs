using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Tests.Replicas;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;

namespace AdmissionControl.Tests.Server;

/// <summary>Calls that stay open use up only their caller's share, and only while the caller is there.</summary>
public sealed class CallShareTests : IDisposable
{
    private const string Callers = """
        version: 1
        callers:
          vera: {role: viewer, token: secret-of-the-viewer}
          prometheus: {role: viewer, token: secret-of-the-scraper}
          east: {role: controller, token: secret-of-the-east}
          west: {role: controller, token: secret-of-the-west}
          olga: {role: operator, token: secret-of-the-operator}
        """;

    private readonly TempDirectory _directory = new();
    private readonly List<IDisposable> _open = [];

    public void Dispose()
    {
        CloseAll();
        _directory.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Reflection_streams_lock_out_neither_operators_nor_metrics(bool hasCredentials)
    {
        await using var server = await StartAsync(new(), hasCredentials);
        using var viewer = server.CallerWith("secret-of-the-viewer");
        Assert.Equal(64, await OpenAsync(tries: 70, () => ReflectAsync(viewer)));

        using var olga = server.CallerWith("secret-of-the-operator");
        using var prometheus = server.CallerWith("secret-of-the-scraper");
        Assert.Equal(2, await olga.ApplyAsync(Plans.Link(2)));
        Assert.Equal(2, (await olga.StatusAsync()).PlanVersion);
        Assert.Contains("admission_plan_version", await prometheus.GetAsync("/metrics"));
        Assert.Equal(hasCredentials ? 1 : 0, await OpenAsync(tries: 1, () => ReflectAsync(olga)));
        CloseAll();
    }

    [Fact]
    public async Task Health_watches_are_bounded_and_leave_the_probes_alone()
    {
        await using var server = await StartAsync(new(), hasCredentials: true);
        var health = new Health.HealthClient(server.Caller.Channel);
        Assert.Equal(1024, await OpenAsync(tries: 1100, () =>
        {
            var watch = health.Watch(new());
            _open.Add(watch);
            return watch.ResponseStream.MoveNext();
        }));

        var check = await health.CheckAsync(new(), cancellationToken: Eventually.Cancel);
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, check.Status);
        Assert.True(await server.Caller.IsReadyAsync());
        CloseAll();
    }

    [Fact]
    public async Task One_controller_cannot_take_every_place()
    {
        await using var server = await StartAsync(new() { MaxCalls = 32 }, hasCredentials: true);
        using var east = server.CallerWith("secret-of-the-east");
        using var west = server.CallerWith("secret-of-the-west");
        Assert.Equal(30, await OpenAsync(tries: 40, () => ExchangeAsync(east)));
        Assert.Equal(2, await OpenAsync(tries: 40, () => ExchangeAsync(west)));
        CloseAll();
    }

    [Fact]
    public async Task A_caller_that_vanishes_loses_its_place()
    {
        var options = new ServerOptions { MaxCalls = 2 };
        options = options with { PingPeriod = TimeSpan.FromSeconds(2) };
        await using var server = await StartAsync(options, hasCredentials: false);
        using var proxy = new PartitionProxy(new Uri(server.Caller.GrpcUrl));
        using var vanishing = new Caller($"{proxy.Url}", $"{proxy.Url}");
        Assert.Equal(2, await OpenAsync(tries: 3, () => ExchangeAsync(vanishing)));

        proxy.Partition();
        Assert.True((await Eventually.AnswerAsync(() => server.Caller.DecideAsync())).Admitted);
    }

    /// <summary>Tries to open a number of calls, and returns how many were accepted. The rest must be refused as over the limit.</summary>
    private static async Task<int> OpenAsync(int tries, Func<Task> open)
    {
        var opened = 0;
        for (var call = 0; call < tries; call++)
        {
            try
            {
                await open();
                opened++;
            }
            catch (RpcException error)
            {
                Assert.Equal(StatusCode.ResourceExhausted, error.StatusCode);
            }
        }

        return opened;
    }

    /// <summary>Closes the open calls. A test does this before its server stops, because the server would wait for them.</summary>
    private void CloseAll() => _open.ForEach(call => call.Dispose());

    private Task ReflectAsync(Caller caller)
    {
        var stream = new ServerReflection.ServerReflectionClient(caller.Channel).ServerReflectionInfo();
        return AskOnceAsync(stream, new ServerReflectionRequest { ListServices = "" });
    }

    private Task ExchangeAsync(Caller caller) => AskOnceAsync(caller.Admission.Exchange(), new ExchangeRequest());

    private async Task AskOnceAsync<TRequest, TResponse>(AsyncDuplexStreamingCall<TRequest, TResponse> stream, TRequest request)
    {
        _open.Add(stream);

        // A write to a refused stream may fail in several ways. The read gives the status.
        await stream.RequestStream.WriteAsync(request).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stream.ResponseStream.MoveNext(Eventually.Cancel);
    }

    private Task<TestServer> StartAsync(ServerOptions options, bool hasCredentials)
    {
        if (hasCredentials)
        {
            options = options with { CredentialsFile = _directory.Write("callers.yaml", Callers) };
        }

        return TestServer.StartAsync(Plans.Link(1), options);
    }
}
