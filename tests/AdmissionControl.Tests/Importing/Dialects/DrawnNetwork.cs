namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>A small random network. Its live links connect its nodes, and no two links join the same pair.</summary>
internal sealed record DrawnNetwork(string[] Nodes, List<DrawnLink> Links)
{
    /// <summary>Names that need quotes or escapes in some format, or that some program takes for a missing value or a number.</summary>
    private static readonly string[] Names =
    [
        "Oslo", "Bergen", "NA", "NAN", "None", "K\u00f6ln", "S\u00e3o Paulo", "Z\u00fcrich Nord", "New York", "Washington, DC", "AT&T Hub",
        "core-1.fra", "O'Hare", "\u6771\u4eac", "Pop \"West\"", "a;b", "x|y", "007", "E1", "Le Mans", "Malm\u00f6", "Summit", "Halle",
    ];

    public IEnumerable<DrawnLink> LiveLinks => Links.Where(link => link.IsLive);

    /// <summary>Both directions of each live link.</summary>
    public IEnumerable<DrawnLink> Directions => LiveLinks.SelectMany(link => new[] { link, link.Reverse() });

    /// <param name="hasDeadLinks">Whether some links may be planned or retired.</param>
    /// <param name="allowsName">Tells which names the format can hold.</param>
    public static DrawnNetwork Draw(Random random, bool hasDeadLinks = false, Func<string, bool>? allowsName = null)
    {
        var nodes = random.Shuffled(Names.Where(allowsName ?? (_ => true)))[..random.Next(3, 7)];
        var exponent = random.Next(4, 9);
        List<DrawnLink> links = [];
        for (var node = 1; node < nodes.Length; node++)
        {
            var parent = random.Next(node);
            for (var other = 0; other < node; other++)
            {
                if (other == parent || random.OneIn(3))
                {
                    var isLive = other == parent || !hasDeadLinks || random.OneIn(3);
                    var link = new DrawnLink(nodes[other], nodes[node], DrawSpeed(random, exponent)) { IsLive = isLive };
                    links.Add(random.Pick(link, link.Reverse()));
                }
            }
        }

        return new DrawnNetwork(nodes, [.. random.Shuffled(links)]);
    }

    /// <summary>Draws a speed of a few digits and then about so many zeros. None is the rate of a SONET or PDH line.</summary>
    public static decimal DrawSpeed(Random random, int exponent)
    {
        var digits = random.Pick(1, 10, 25, 40, 100, 125, 1125, 1234, random.Next(1, 100));
        return digits * (decimal)Math.Pow(10, exponent + random.Next(2));
    }

    public int NumberOf(string node) => Array.IndexOf(Nodes, node);
}
