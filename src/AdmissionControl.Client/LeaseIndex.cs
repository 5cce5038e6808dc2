namespace AdmissionControl.Client;

/// <summary>A client's leases by id. An id has several objects if its request id was asked with twice. It is not thread-safe.</summary>
internal sealed class LeaseIndex
{
    // An array is replaced and never changed, so the caller of Find may keep it.
    private readonly Dictionary<string, Lease[]> _leasesById = [];

    public Lease[] Find(string leaseId) => _leasesById.GetValueOrDefault(leaseId, []);

    public void Add(Lease lease) => _leasesById[lease.Id] = [.. Find(lease.Id), lease];

    public void Remove(Lease lease)
    {
        var others = Array.FindAll(Find(lease.Id), other => other != lease);
        if (others.Length == 0)
        {
            _leasesById.Remove(lease.Id);
        }
        else
        {
            _leasesById[lease.Id] = others;
        }
    }
}
