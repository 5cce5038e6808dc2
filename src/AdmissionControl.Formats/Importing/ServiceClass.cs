namespace AdmissionControl.Formats;

/// <summary>A kind of connection, such as voice or video. An import divides the traffic between each two nodes among the classes.</summary>
/// <param name="Bandwidth">The units that one connection takes on each link of its path.</param>
/// <param name="HoldingSeconds">How long a connection lasts on average.</param>
/// <param name="Price">The reward for each admission.</param>
/// <param name="Share">The class's part of the offered bandwidth, relative to the shares of the other classes.</param>
public sealed record ServiceClass(string Name, long Bandwidth, double HoldingSeconds, double Price, double Share);
