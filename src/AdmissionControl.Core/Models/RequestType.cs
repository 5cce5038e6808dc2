using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>A stream of similar requests, such as those of one service class between two nodes.</summary>
/// <param name="ArrivalRate">The mean number of requests per second.</param>
/// <param name="HoldingSeconds">The mean holding time of each pattern that does not state its own.</param>
/// <param name="Reward">What one admitted request earns.</param>
public sealed record RequestType(
    string Name,
    double ArrivalRate,
    double HoldingSeconds,
    double Reward,
    ImmutableArray<Pattern> Patterns);
