using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Finds a link's latency: the file's own, or else the time that light takes over its length or between its ends.</summary>
internal sealed class LatencyEstimator(SiteIndex sites, FaultList faults)
{
    // Light in fibre travels at about two thirds of its speed in a vacuum.
    private const double FibreKmPerSecond = 200_000;

    private const double NanosecondsPerSecond = 1e9;
    private const double MaxSeconds = RoutingLimits.MaxLatencyNs / NanosecondsPerSecond;

    // An estimate is rounded to a microsecond, which is 200 m of fibre.
    private const int EstimateDecimals = 6;

    private readonly Dictionary<Source, List<ResolvedLink>> _linksBySource =
        Enum.GetValues<Source>().ToDictionary(source => source, _ => new List<ResolvedLink>());

    private enum Source
    {
        File,
        Length,
        Coordinates,
        None,
    }

    /// <summary>Returns the latency in nanoseconds, or 0 if nothing implies it. Call it once for each link that the file lists.</summary>
    public long Estimate(ResolvedLink item)
    {
        var (source, seconds) = FindLatency(item);
        _linksBySource[source].Add(item);
        if (seconds > MaxSeconds)
        {
            var message = $"this link's latency would be {seconds:G6} s, and the limit is {MaxSeconds} s; check its unit";
            faults.AddError(item.Link.Line, key: "", message);
            return 0;
        }

        return (long)Math.Round((seconds ?? 0) * NanosecondsPerSecond);
    }

    /// <summary>Says where the latencies came from, and which links have none.</summary>
    public void AddNotes(ImportNotes notes)
    {
        if (_linksBySource.All(links => links.Key == Source.None || links.Value.Count == 0))
        {
            notes.Add("Left out latencies: no link has a latency, a length, or ends with a longitude and a latitude");
            return;
        }

        var fromFile = _linksBySource[Source.File];
        notes.AddList("Read latencies from the file", NameLinks(fromFile));
        notes.AddList("Assumed milliseconds for latencies with no unit", NameLinks(fromFile.Where(item => !item.Link.Latency!.HasUnit)));
        notes.AddList("Estimated latencies from lengths, in km unless stated, at 200 km/ms", NameLinks(_linksBySource[Source.Length]));
        notes.AddList("Estimated latencies from great-circle distances, at 200 km/ms", NameLinks(_linksBySource[Source.Coordinates]));
        notes.AddList("Found no latency for links, which a limit on latency counts as 0", NameLinks(_linksBySource[Source.None]));
    }

    private static double ComputeSecondsInFibre(double kilometres) => Math.Round(kilometres / FibreKmPerSecond, EstimateDecimals);

    private IEnumerable<string> NameLinks(IEnumerable<ResolvedLink> links) => links.Select(item => sites.FormatUndirected(item.Ends));

    private (Source Source, double? Seconds) FindLatency(ResolvedLink item)
    {
        var link = item.Link;
        if (link.Latency is { } latency)
        {
            if (latency.Seconds is null)
            {
                faults.AddError(link.Line, SafeText.Shorten(latency.Heading), latency.Problem);
            }

            return (Source.File, latency.Seconds);
        }

        if (link.Distance is { } length)
        {
            return (Source.Length, ComputeSecondsInFibre(length));
        }

        if (sites.GetLocation(item.Ends.From) is { } from && sites.GetLocation(item.Ends.To) is { } to)
        {
            return (Source.Coordinates, ComputeSecondsInFibre(from.DistanceTo(to)));
        }

        return (Source.None, null);
    }
}
