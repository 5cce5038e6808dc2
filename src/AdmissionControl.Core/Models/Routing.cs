using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>What a model says about requests by their ends, apart from the ends of its pools.</summary>
internal sealed record Routing
{
    public static Routing None { get; } = new();

    /// <summary>The unit of capacities and bandwidths, such as Mbit/s, if the model names one.</summary>
    public string? Unit { get; init; }

    /// <summary>The nodes of which the model says more than their names.</summary>
    public ImmutableArray<NodeDetails> Nodes { get; init; } = [];

    /// <summary>A model in which some pool has ends has at least one class. A request that names none gets the first.</summary>
    public ImmutableArray<RouteClass> Classes { get; init; } = [];

    public ImmutableArray<RouteDemand> Demands { get; init; } = [];

    /// <summary>Returns the position of a class in <see cref="Classes"/>, or -1 if there is none of that name.</summary>
    public int FindClass(string name)
    {
        for (var position = 0; position < Classes.Length; position++)
        {
            if (Classes[position].Name == name)
            {
                return position;
            }
        }

        return -1;
    }
}
