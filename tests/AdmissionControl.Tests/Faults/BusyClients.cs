using Admission.V1;
using AdmissionControl.Client;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Tests.Faults;

/// <summary>Ten clients that keep the default domain's one pool full, and note all that they are told.</summary>
internal sealed class BusyClients(Deployment deployment, TrafficGate gate) : IDisposable
{
    /// <summary>Fewer than the clients want, so that the pool stays full and any forgotten grant overbooks it.</summary>
    public const int Capacity = 150;

    private const int HeldByEach = 20;

    private static readonly TimeSpan Ttl = TimeSpan.FromDays(1);

    private readonly AdmissionClient _library = new(deployment.Urls, new() { RetryFor = Eventually.Patience });
    private Task[] _clients = [];
    private volatile bool _done;

    public History History { get; } = new(Capacity);

    public void Start() => _clients = [.. Enumerable.Range(0, 9).Select(CallPlainlyAsync), UseLibraryAsync()];

    /// <summary>Waits for a hundred more grants.</summary>
    public async Task ProgressAsync()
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

    private async Task CallPlainlyAsync(int client)
    {
        var random = new Random(client);
        List<Held> held = [];
        for (var number = 0; !_done; number++)
        {
            await gate.PassAsync(async () =>
            {
                if (held.Count > 0 && random.Next(4) == 0)
                {
                    await RepeatAsync(held[random.Next(held.Count)]);
                    return;
                }

                var request = new DecideRequest { RequestType = "flow", RequestId = $"{client}-{number}", Ttl = Ttl.ToDuration() };
                var answer = await DecideAsync(request);
                if (answer.Admitted)
                {
                    held.Add(new Held(request, answer.LeaseId));
                }

                if (held.Count > HeldByEach || (held.Count > 0 && !answer.Admitted))
                {
                    await RenewAndReleaseAsync(held[0].LeaseId);
                    held.RemoveAt(0);
                }
            });
        }
    }

    private async Task<DecideResponse> DecideAsync(DecideRequest request)
    {
        var answer = await deployment.CallAsync((caller, options) => caller.Admission.DecideAsync(request, options));
        if (answer.Admitted)
        {
            History.Granted(request.RequestId, answer.LeaseId);
        }

        return answer;
    }

    private async Task RepeatAsync(Held lease)
    {
        var answer = await DecideAsync(lease.Request);
        if (answer.LeaseId != lease.LeaseId || answer.Ended)
        {
            History.Denied(lease.LeaseId);
        }
    }

    private async Task RenewAndReleaseAsync(string leaseId)
    {
        var renewal = await deployment.CallAsync(
            (caller, options) => caller.Admission.RenewAsync(new RenewRequest { LeaseIds = { leaseId } }, options));
        if (!renewal.Results[0].Renewed)
        {
            History.Denied(leaseId);
        }

        History.Releasing(leaseId);
        await deployment.CallAsync((caller, options) => caller.Admission.ReleaseAsync(new ReleaseRequest { LeaseId = leaseId }, options));
    }

    private async Task UseLibraryAsync()
    {
        Queue<Lease> held = [];
        for (var number = 0; !_done; number++)
        {
            await gate.PassAsync(async () =>
            {
                var lease = (await _library.DecideAsync("flow", Ttl, $"library-{number}")).Lease;
                if (lease is not null)
                {
                    History.Granted($"library-{number}", lease.Id);
                    held.Enqueue(lease);
                }

                if ((held.Count > HeldByEach || lease is null) && held.TryDequeue(out var oldest))
                {
                    History.Releasing(oldest.Id);
                    await oldest.ReleaseAsync();
                }
            });
        }
    }

    private sealed record Held(DecideRequest Request, string LeaseId);
}
