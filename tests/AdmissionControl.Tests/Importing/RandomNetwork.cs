using System.Text;

namespace AdmissionControl.Tests.Importing;

/// <summary>A small seeded network whose paths can all be listed. A node is a letter, so a link or a path is a string of letters.</summary>
internal sealed class RandomNetwork
{
    private const string Nodes = "abcdefgh";

    private readonly Dictionary<string, (int Capacity, int Metric)> _links = [];

    public RandomNetwork(int seed, bool hasHopLimits)
    {
        var random = new Random(seed);
        int[] capacities = [5, 100, 2000, 2000, 5000];
        var linkCount = random.Next(7, 15);
        while (_links.Count < linkCount)
        {
            var link = NameLink(DrawEnds(random));
            _links[link] = (capacities[random.Next(capacities.Length)], random.Next(1, 6));
        }

        int?[] hopLimits = hasHopLimits ? [null, null, 3, 4] : [null];
        foreach (var ends in Enumerable.Range(0, 6).Select(_ => DrawEnds(random)).Distinct())
        {
            Demands.Add(new RandomDemand(ends[0], ends[1], random.Next(1, 1000), hopLimits[random.Next(hopLimits.Length)]));
        }
    }

    public List<RandomDemand> Demands { get; } = [];

    public static IEnumerable<string> LinksOf(string path) => path.Zip(path[1..], (from, to) => NameLink($"{from}{to}"));

    public int Length(string path) => LinksOf(path).Sum(link => _links[link].Metric);

    /// <summary>Finds by brute force every loop-free path of a demand that is wide enough and within its hop limit.</summary>
    public List<string> FindAllPaths(RandomDemand demand, long bandwidth)
    {
        List<string> paths = [];
        Extend($"{demand.From}");
        return paths;

        void Extend(string path)
        {
            if (path[^1] == demand.To)
            {
                paths.Add(path);
                return;
            }

            if (path.Length > demand.MaxHops)
            {
                return;
            }

            foreach (var next in Nodes.Except(path))
            {
                if (_links.TryGetValue(NameLink($"{path[^1]}{next}"), out var link) && link.Capacity >= bandwidth)
                {
                    Extend(path + next);
                }
            }
        }
    }

    public string ToSndlib()
    {
        var text = new StringBuilder($"NODES (\n{string.Join('\n', Nodes.ToCharArray())}\n)\nLINKS (\n");
        foreach (var (name, link) in _links)
        {
            text.Append(provider: null, $"{name} ( {name[0]} {name[1]} ) {link.Capacity} 0 {link.Metric} 0 ( )\n");
        }

        text.Append(")\nDEMANDS (\n");
        foreach (var (from, to, traffic, maxHops) in Demands)
        {
            var hopLimit = maxHops is null ? "UNLIMITED" : $"{maxHops}";
            text.Append(provider: null, $"{from}{to} ( {from} {to} ) 1 {traffic} {hopLimit}\n");
        }

        return text.Append(")\n").ToString();
    }

    private static string NameLink(string ends) => string.Concat(ends.Order());

    private static string DrawEnds(Random random)
    {
        var nodes = Nodes.ToCharArray();
        random.Shuffle(nodes);
        return $"{nodes[0]}{nodes[1]}";
    }

    /// <param name="MaxHops">Null if there is no limit.</param>
    internal sealed record RandomDemand(char From, char To, int Traffic, int? MaxHops);
}
