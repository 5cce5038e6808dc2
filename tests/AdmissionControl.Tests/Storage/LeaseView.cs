using System.Runtime.CompilerServices;
using AdmissionControl.Core;

namespace AdmissionControl.Tests.Storage;

/// <summary>What a simulation checks of a grant. It is worked out once for each, since every lease is checked after every step.</summary>
internal sealed class LeaseView
{
    private static readonly ConditionalWeakTable<Grant, LeaseView> Views = [];

    private LeaseView(Grant grant)
    {
        Description = RoutedPlans.Describe(grant);
        Needed = HeldUnits.NeededBy(grant);
        Held = grant.Old is { } old ? HeldUnits.Larger(Needed, HeldUnits.NeededBy(old)) : Needed;
        HeldUnits.AssertEqual(Held, grant.Uses);
    }

    public string Description { get; }

    /// <summary>The units of its present paths or pattern.</summary>
    public Dictionary<string, long> Needed { get; }

    /// <summary>Those with the units of its old path.</summary>
    public Dictionary<string, long> Held { get; }

    public static LeaseView Of(Grant grant) => Views.GetValue(grant, static grant => new LeaseView(grant));
}
