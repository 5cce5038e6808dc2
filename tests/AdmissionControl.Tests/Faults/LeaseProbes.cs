using Admission.V1;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Tests.Faults;

/// <summary>
/// Takes leases in domains that are otherwise quiet, never renews them, and watches each until it ends. It polls a lease by repeating
/// its request id, because that writes nothing to the journal.
/// </summary>
internal sealed class LeaseProbes(Deployment deployment, TrafficGate gate, Lifetimes lifetimes)
{
    public static readonly TimeSpan ShortTtl = TimeSpan.FromSeconds(4);

    /// <summary>This is well above the grace, which would otherwise hide a lease that is cut short.</summary>
    private static readonly TimeSpan LongTtl = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(200);

    private readonly List<Task> _watches = [];

    public static IReadOnlyList<string> Domains { get; } = [.. Enumerable.Range(0, 48).Select(number => $"quiet-{number}")];

    /// <summary>Takes three short leases and three long ones, each in the next domain.</summary>
    public async Task TakeAsync()
    {
        var numbers = Enumerable.Range(_watches.Count, 6).ToList();

        // A grant that waited for a leader would leave it unclear when its TTL began.
        await Task.WhenAll(numbers.Select(number => deployment.WaitForLeaderAsync(DomainOf(number))));
        var watches = await Task.WhenAll(numbers.Select(TakeAndWatchAsync));
        _watches.AddRange(watches);
    }

    public Task WaitUntilAllEndedAsync() => Task.WhenAll(_watches);

    private static string DomainOf(int number) => Domains[number % Domains.Count];

    /// <returns>As soon as the lease is granted, a task that completes when the lease has ended.</returns>
    private async Task<Task> TakeAndWatchAsync(int number)
    {
        var ttl = number % 2 == 0 ? ShortTtl : LongTtl;
        var domain = DomainOf(number);
        var request = new DecideRequest { RequestType = "flow", RequestId = $"{number}", Ttl = ttl.ToDuration(), Domain = domain };

        var asked = Lifetimes.Now;
        var grant = await DecideAsync(request);
        Assert.True(grant.Admitted);

        var lease = lifetimes.Add($"{request.Domain}/{request.RequestId}", ttl, asked, answered: Lifetimes.Now);
        return WatchAsync(request, grant.LeaseId, lease);
    }

    private async Task WatchAsync(DecideRequest request, string leaseId, WatchedLease lease)
    {
        using var timer = new PeriodicTimer(PollPeriod);
        while (lease.SeenEnded is null && await timer.WaitForNextTickAsync())
        {
            Assert.True(Lifetimes.Now - lease.Asked < Eventually.Timeout, $"immortal: {lease.Name}");
            await gate.PassAsync(() => PollAsync(request, leaseId, lease));
        }
    }

    private async Task PollAsync(DecideRequest request, string leaseId, WatchedLease lease)
    {
        var asked = Lifetimes.Now;
        var answer = await DecideAsync(request);
        Assert.True(answer.LeaseId == leaseId, $"granted twice: {lease.Name}");

        if (answer.Ended)
        {
            lease.SeenEnded = Lifetimes.Now;
        }
        else
        {
            lease.SeenLive = asked;
        }
    }

    private Task<DecideResponse> DecideAsync(DecideRequest request) =>
        deployment.CallAsync((caller, options) => caller.Admission.DecideAsync(request, options));
}
