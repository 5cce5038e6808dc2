namespace AdmissionControl.Planning;

/// <summary>One pattern's use of one pool, and the class whose prices it pays there.</summary>
/// <param name="Weight">How many standard leases of the class it counts as, in proportion to units times holding time.</param>
internal readonly record struct PoolUse(int Pool, long Units, TrafficClass Class, double Weight);
