using System.Text.RegularExpressions;

namespace AdmissionControl.Tests.Compatibility;

public sealed partial class MetricNameTests
{
    /// <summary>The values of these labels are names that the user chose. Those of all others are fixed by the server.</summary>
    private static readonly string[] LabelsWithUserValues = ["domain", "pool", "request_type"];

    [Fact]
    public async Task Every_released_metric_keeps_its_type_labels_and_label_values()
    {
        // The gauges of the bound and the forecast appear only for a plan that states them.
        await using var server = await TestServer.StartAsync(Plans.Link(1) with { Bound = 1, Forecast = 1 });
        await server.Caller.DecideAsync();
        var scrape = await server.Caller.GetAsync("/metrics");
        Baseline.AssertStillOffered("metrics", scrape.Split('\n').SelectMany(DescribeLine));
    }

    private static IEnumerable<string> DescribeLine(string line)
    {
        if (line.Split(' ') is ["#", "TYPE", var family, var type])
        {
            yield return $"{family} is a {type}";
        }

        var sample = SampleName().Match(line);
        if (!sample.Success)
        {
            yield break;
        }

        // All the names are one fact, because a new label splits a series and so changes what queries return.
        var labels = Label().Matches(line).ToDictionary(label => label.Groups["name"].Value, label => label.Groups["value"].Value);
        yield return $"{sample.Value} has exactly the labels {{{string.Join(", ", labels.Keys.Order(StringComparer.Ordinal))}}}";
        foreach (var name in labels.Keys.Except(LabelsWithUserValues))
        {
            yield return $"{sample.Value} has {name}=\"{labels[name]}\"";
        }
    }

    [GeneratedRegex(@"^[\w:]+")]
    private static partial Regex SampleName();

    [GeneratedRegex(@"(?<name>\w+)=""(?<value>[^""]*)""")]
    private static partial Regex Label();
}
