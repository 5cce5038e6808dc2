using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Durability;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>A live lease at one instant. It is quick to capture under the ledger's lock, and becomes a message outside it.</summary>
internal readonly record struct LeaseView(LeaseState Lease, string[] DownLinks, SteadyClock Clock)
{
    public static LeaseView Capture(LeaseState lease, LedgerSession session) =>
        new(lease, session.Ledger.DownLinksOf(lease.Grant), session.Clock);

    public ActiveLease ToMessage()
    {
        var grant = Lease.Grant;
        var limits = grant.Route?.Limits ?? RouteLimits.None;
        return new ActiveLease
        {
            LeaseId = Lease.Id.ToString(),
            RequestType = grant.RequestType,
            Pattern = grant.Pattern,
            Uses = { grant.Uses.ToDictionary() },
            ExpireTime = ToTimestamp(Lease.EndMs),
            Source = grant.Route?.Source ?? "",
            Target = grant.Route?.Target ?? "",
            Bandwidth = grant.Route?.Bandwidth ?? 0,
            ServiceClass = grant.Route?.Class ?? "",
            Label = grant.Label ?? "",
            Holder = Lease.Holder ?? "",
            StartTime = Lease.StartMs is { } startMs ? ToTimestamp(startMs) : null,
            Revision = grant.Revision,
            Broken = DownLinks.Length > 0,
            DownLinks = { DownLinks },
            Hops = { GrantEncoding.ToSharedMessages(grant.Hops) },
            BackupHops = { GrantEncoding.ToSharedMessages(grant.ExtraPaths.Backup) },
            ReturnHops = { GrantEncoding.ToSharedMessages(grant.ExtraPaths.Return) },
            BackupReturnHops = { GrantEncoding.ToSharedMessages(grant.ExtraPaths.BackupReturn) },
            OldHops = { GrantEncoding.ToSharedMessages(grant.Old?.Hops ?? []) },
            MaxHops = limits.MaxHops ?? 0,
            MaxLatency = limits.MaxLatencyNs is { } latencyNs ? ProtoDuration.FromNanoseconds(latencyNs) : null,
            AvoidLinks = { limits.AvoidLinks },
            AvoidNodes = { limits.AvoidNodes },
        };
    }

    private Timestamp ToTimestamp(long ledgerMs) => Clock.ToWallTime(ledgerMs).ToTimestamp();
}
