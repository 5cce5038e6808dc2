using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace AdmissionControl.Tests.Operating;

/// <summary>Runs a dashboard's queries on a real Prometheus, and reads its tiles as Grafana would show them.</summary>
internal sealed partial class LiveDashboard(string uid, HttpClient prometheus)
{
    private readonly List<JsonNode> _panels =
        [.. JsonNode.Parse(File.ReadAllText(Repository.PathOf($"helm/dashboards/{uid}.json")))!["panels"]!.AsArray().OfType<JsonNode>()];

    /// <summary>The panels that show the present as a word or a number.</summary>
    public IEnumerable<JsonNode> Tiles => _panels.Where(panel => (string)panel["type"]! == "stat");

    public IEnumerable<string> Queries => _panels.SelectMany(TargetsOf).Select(target => (string)target["expr"]!);

    /// <summary>Waits until a panel shows just these values, each with its name if it has one, in any order.</summary>
    public async Task ShowsAsync(string title, params string[] expected)
    {
        var panel = _panels.First(panel => (string)panel["title"]! == title);
        List<string> shown = [];
        var error = await Record.ExceptionAsync(() => Eventually.TrueAsync(async () =>
        {
            shown = await ReadAsync(panel);
            return shown.Order().SequenceEqual(expected.Order());
        }));
        Assert.True(error is null, $"The panel \"{title}\" shows [{string.Join(", ", shown)}]. {error?.Message}");
    }

    /// <returns>The series that have a number now. There are none while Prometheus starts.</returns>
    public async Task<List<(JsonNode Labels, double Value)>> QueryAsync(string query)
    {
        // The ranges are longer than any test, so that a rate covers all of its requests.
        var filledIn = query.Replace("$job", "admission").Replace("$domain", "default")
            .Replace("$__rate_interval", "1h").Replace("$__range", "1h");
        try
        {
            var answer = JsonNode.Parse(await prometheus.GetStringAsync($"/api/v1/query?query={Uri.EscapeDataString(filledIn)}"))!;
            var series = answer["data"]!["result"]!.AsArray()
                .Select(one => (Labels: one!["metric"]!, Value: double.Parse((string)one["value"]![1]!, CultureInfo.InvariantCulture)));
            return [.. series.Where(one => !double.IsNaN(one.Value))];
        }
        catch (HttpRequestException error) when (error.StatusCode is null or HttpStatusCode.ServiceUnavailable)
        {
            return [];
        }
    }

    private static IEnumerable<JsonNode> TargetsOf(JsonNode panel) => panel["targets"]?.AsArray().OfType<JsonNode>() ?? [];

    /// <returns>The options of the panel's value mappings of one type.</returns>
    private static IEnumerable<JsonNode> MappingsOf(JsonNode panel, string type)
    {
        var mappings = panel["fieldConfig"]!["defaults"]!["mappings"]?.AsArray() ?? [];
        return mappings.Where(mapping => (string)mapping!["type"]! == type).Select(mapping => mapping!["options"]!);
    }

    private async Task<List<string>> ReadAsync(JsonNode panel)
    {
        List<string> shown = [];
        foreach (var target in TargetsOf(panel))
        {
            foreach (var (labels, value) in await QueryAsync((string)target["expr"]!))
            {
                var number = value.ToString("0.###", CultureInfo.InvariantCulture);
                var word = (string?)MappingsOf(panel, "value").SingleOrDefault()?[number]?["text"];
                var name = LabelInLegend().Replace((string?)target["legendFormat"] ?? "", label => $"{labels[label.Groups[1].Value]}");
                shown.Add($"{name} {word ?? number}".Trim());
            }
        }

        if (shown.Count > 0)
        {
            return shown;
        }

        return [.. MappingsOf(panel, "special").Select(noData => (string)noData["result"]!["text"]!)];
    }

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex LabelInLegend();
}
