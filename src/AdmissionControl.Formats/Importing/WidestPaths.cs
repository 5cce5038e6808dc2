using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Finds the largest single connection that an idle network can carry between two nodes.</summary>
internal static class WidestPaths
{
    /// <summary>Returns the width of the widest path from the source to each node of the model's graph, or 0 where there is none.</summary>
    /// <remarks>This is Dijkstra's algorithm, with the smallest capacity on a path in place of the sum of its lengths.</remarks>
    public static long[] FindWidths(Model model, int source)
    {
        var widths = new long[model.Graph.Nodes.Length];
        widths[source] = long.MaxValue;

        // The queue yields the lowest priority first, so widths are negated.
        var queue = new PriorityQueue<int, long>();
        queue.Enqueue(source, -widths[source]);
        while (queue.TryDequeue(out var node, out var priority))
        {
            if (-priority < widths[node])
            {
                continue;
            }

            foreach (var position in model.Graph.ArcsFrom(node))
            {
                var arc = model.Graph.Arcs[position];
                var width = Math.Min(widths[node], model.Pools[arc.Pool].Capacity);
                if (width > widths[arc.To])
                {
                    widths[arc.To] = width;
                    queue.Enqueue(arc.To, -width);
                }
            }
        }

        return widths;
    }
}
