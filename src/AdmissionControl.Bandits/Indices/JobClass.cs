namespace AdmissionControl.Bandits;

/// <summary>A class of job in a queue with a single server.</summary>
/// <param name="HoldingCost">The cost of holding one job for one unit of time.</param>
/// <param name="ServiceTime">The mean time that it takes to serve one job.</param>
/// <param name="Next">The probability that a served job joins each class. With the remaining probability, the job leaves.</param>
public sealed record JobClass(string Name, double HoldingCost, double ServiceTime, double[] Next);
