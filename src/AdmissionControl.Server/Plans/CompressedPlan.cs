namespace AdmissionControl.Server.Plans;

/// <summary>A plan file that is on its way into the <see cref="PlanHistory"/>, compressed and cut into parts.</summary>
internal sealed record CompressedPlan(StoredPlanInfo Info, byte[][] Parts)
{
    /// <summary>How many of the parts have been put in the journal.</summary>
    public int WrittenParts { get; set; }

    public bool HasUnwrittenParts => WrittenParts < Parts.Length;
}
