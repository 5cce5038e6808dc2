using Admission.V1;
using AdmissionControl.Client;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Tests.Faults;

/// <summary>
/// Ten clients that keep the default domain's one pool full, and record every answer in a <see cref="Faults.History"/>. Nine make plain
/// gRPC calls, by request type and by their ends, and one uses the client library.
/// </summary>
internal sealed class BusyClients(Deployment deployment, TrafficGate gate) : IDisposable
{
    /// <summary>This is less than the clients want, so the pool stays full and any grant that a server forgets overbooks it.</summary>
    public const int Capacity = 150;

    private const int PlainClients = 9;
    private const int MaxLeasesPerClient = 20;

    private static readonly TimeSpan Ttl = TimeSpan.FromDays(1);

    private readonly AdmissionClient _library = new(deployment.Urls, new() { RetryFor = Eventually.Timeout });
    private Task[] _clients = [];
    private volatile bool _done;

    public History History { get; } = new(Capacity);

    public void Start() => _clients = [.. Enumerable.Range(0, PlainClients).Select(RunPlainClientAsync), RunLibraryClientAsync()];

    /// <summary>Waits for a hundred more grants. If a client fails first, this throws its exception.</summary>
    public async Task WaitForProgressAsync()
    {
        var goal = History.Grants + 100;
        await Eventually.TrueAsync(() => History.Grants > goal || _clients.Any(client => client.IsFaulted));
        await Task.WhenAll(_clients.Where(client => client.IsFaulted));
    }

    public Task StopAsync()
    {
        _done = true;
        return Task.WhenAll(_clients);
    }

    public void Dispose()
    {
        _done = true;
        _library.Dispose();
    }

    private async Task RunPlainClientAsync(int client)
    {
        var random = new Random(client);
        List<HeldLease> held = [];
        for (var number = 0; !_done; number++)
        {
            await gate.PassAsync(() => StepPlainClientAsync($"{client}-{number}", held, random));
        }
    }

    /// <summary>Repeats an earlier request or makes a new one. A client that is blocked or holds too many releases its oldest.</summary>
    private async Task StepPlainClientAsync(string requestId, List<HeldLease> held, Random random)
    {
        if (held.Count > 0 && random.Next(4) == 0)
        {
            await RepeatAsync(held[random.Next(held.Count)]);
            return;
        }

        var request = random.Next(2) == 0 ? RoutedPlans.Request(bandwidth: 1) : new DecideRequest { RequestType = "flow" };
        request.RequestId = requestId;
        request.Ttl = Ttl.ToDuration();
        var answer = await DecideAsync(request);
        if (answer.Admitted)
        {
            held.Add(new HeldLease(request, answer.LeaseId));
        }

        var shouldRelease = held.Count > MaxLeasesPerClient || !answer.Admitted;
        if (shouldRelease && held.Count > 0)
        {
            await RenewAndReleaseAsync(held[0].LeaseId);
            held.RemoveAt(0);
        }
    }

    private async Task<DecideResponse> DecideAsync(DecideRequest request)
    {
        var answer = await deployment.CallAsync((caller, options) => caller.Admission.DecideAsync(request, options));
        if (answer.Admitted)
        {
            History.RecordGrant(request.RequestId, answer.LeaseId);
        }

        return answer;
    }

    private async Task RepeatAsync(HeldLease lease)
    {
        var answer = await DecideAsync(lease.Request);
        if (answer.LeaseId != lease.LeaseId || answer.Ended || answer.Hops.Count != 1)
        {
            History.RecordDenial(lease.LeaseId);
        }
    }

    private async Task RenewAndReleaseAsync(string leaseId)
    {
        var renewal = await deployment.CallAsync(
            (caller, options) => caller.Admission.RenewAsync(new RenewRequest { LeaseIds = { leaseId } }, options));
        if (!renewal.Results[0].Renewed)
        {
            History.RecordDenial(leaseId);
        }

        History.RecordRelease(leaseId);
        await deployment.CallAsync((caller, options) => caller.Admission.ReleaseAsync(new ReleaseRequest { LeaseId = leaseId }, options));
    }

    private async Task RunLibraryClientAsync()
    {
        Queue<Lease> held = [];
        for (var number = 0; !_done; number++)
        {
            await gate.PassAsync(() => StepLibraryClientAsync($"library-{number}", held));
        }
    }

    private async Task StepLibraryClientAsync(string requestId, Queue<Lease> held)
    {
        var decision = await _library.DecideAsync("flow", Ttl, requestId);
        if (decision.Lease is { } lease)
        {
            History.RecordGrant(requestId, lease.Id);
            held.Enqueue(lease);
        }

        var shouldRelease = held.Count > MaxLeasesPerClient || decision.Lease is null;
        if (shouldRelease && held.TryDequeue(out var oldest))
        {
            History.RecordRelease(oldest.Id);
            await oldest.ReleaseAsync();
        }
    }

    private sealed record HeldLease(DecideRequest Request, string LeaseId);
}
