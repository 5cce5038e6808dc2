using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Decides one simulated request.</summary>
/// <param name="random">For policies that choose at random. It is independent of the arrivals.</param>
/// <returns>The position in the model of a pattern that has room, or -1 to block the request.</returns>
public delegate int Policy(int requestType, Occupancy occupancy, SeededRandom random);
