namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>A link of a random network, or a demand between two of its nodes.</summary>
internal sealed record DrawnLink(string From, string To, decimal BitsPerSecond)
{
    public bool IsLive { get; init; } = true;

    public DrawnLink Reverse() => this with { From = To, To = From };

    /// <summary>Draws a word for this link's status, as inventories have them.</summary>
    public string DrawStatus(Random random)
    {
        if (IsLive)
        {
            return random.Pick("active", "Active", "In Service", "UP", "live", "Operational", "in production");
        }

        return random.Pick("planned", "Planned", "Decommissioned", "RETIRED", "on order", "Under construction", "cancelled", "offline");
    }
}
