using AdmissionControl.Formats;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class BurstTests
{
    private const int Connections = 16;
    private const int CallsOnEach = 250;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Every_call_of_a_burst_is_granted_once_or_told_to_slow_down(bool overTls)
    {
        using var directory = new TempDirectory();
        var authority = new TestCertificateAuthority(directory, "ca");
        var tls = authority.Issue("server");
        string[] secured = overTls ? ["--tls-cert", tls.Certificate, "--tls-key", tls.Key] : [];
        using var server = await ServerProcess.StartAsync(
            ["--plan", directory.Write("plan.json", PlanFile.Write(Plans.Link(1_000_000))), "--data", directory["data"], .. secured]);
        var callers = Enumerable.Range(0, Connections)
            .Select(_ => new Caller(server.Caller.GrpcUrl, $"{server.Caller.Http.BaseAddress}", tls: authority.CreateClientOptions()))
            .ToList();
        await Task.WhenAll(callers.Select(caller => caller.StatusAsync()));

        // The calls pile up in the sockets, so that the server wakes far behind and its connections must take turns.
        await server.SignalAsync("STOP");
        var calls = callers.SelectMany(caller => Enumerable.Range(0, CallsOnEach).Select(_ => TryDecideAsync(caller))).ToList();
        await server.SignalAsync("CONT");
        var leases = (await Task.WhenAll(calls).WaitAsync(Eventually.Timeout, TestContext.Current.CancellationToken))
            .OfType<string>().ToList();

        Assert.NotEmpty(leases);
        Assert.Distinct(leases);
        Assert.Equal(leases.Count, (await callers[0].StatusAsync()).ActiveLeases);
        callers.ForEach(caller => caller.Dispose());
    }

    /// <returns>The lease id, or null if the server refused the call as overloaded.</returns>
    private static async Task<string?> TryDecideAsync(Caller caller)
    {
        try
        {
            return (await caller.DecideAsync()).LeaseId;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.ResourceExhausted)
        {
            return null;
        }
    }
}
