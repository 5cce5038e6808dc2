using Admission.V1;

namespace AdmissionControl.Cli;

/// <summary>One request that a <see cref="Driver"/> sends, of either kind.</summary>
/// <param name="Seconds">When it arrives, in model time.</param>
/// <param name="Reward">What it earns if it is admitted, before costs.</param>
/// <param name="Message">What to ask for. The driver adds the request id, the TTL and the domain.</param>
/// <param name="Assess">Works out what a grant of this request earns, and how long it is held.</param>
internal sealed record OfferedRequest(double Seconds, double Reward, DecideRequest Message, Func<DecideResponse, GrantTerms> Assess);

/// <summary>What the model says of one admission.</summary>
/// <param name="Revenue">The reward, less the expected cost of the units.</param>
/// <param name="Pattern">The position of the granted pattern. It is null for a path, and for a pattern that the model lacks.</param>
internal readonly record struct GrantTerms(double Revenue, double DurationSeconds, int? Pattern = null);
