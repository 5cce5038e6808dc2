using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>One path of a flow, with its way back if the flow is bidirectional.</summary>
internal sealed record Way(Crossing[] Out, Crossing[] Back)
{
    public IEnumerable<Crossing> Hops => Out.Concat(Back);

    /// <summary>The main way of a router's answer, and then its backup if it has one.</summary>
    public static Way[] Of(Model model, FlowPaths paths) =>
        [.. paths.Both.Select(path => new Way(SimplePaths.Of(model, path.Arcs), SimplePaths.Of(model, path.ReturnArcs)))];

    /// <summary>The same for a lease. A pool that has left the model has the position -1.</summary>
    public static Way[] Of(Model model, Grant grant)
    {
        var extra = grant.ExtraPaths;
        var main = new Way(Follow(model, grant.Hops), Follow(model, extra.Return));
        var backup = new Way(Follow(model, extra.Backup), Follow(model, extra.BackupReturn));
        return backup.Hops.Any() ? [main, backup] : [main];
    }

    public static int CountHops(Way[] choice) => choice.Sum(way => way.Out.Length);

    public bool Equals(Way? other) => other is not null && Out.SequenceEqual(other.Out) && Back.SequenceEqual(other.Back);

    public override int GetHashCode() => Out.Length;

    public override string ToString() => string.Join(' ', Hops.Select(hop => $"{hop.From}-{hop.Pool}-{hop.To}"));

    private static Crossing[] Follow(Model model, GrantedHop[] hops)
    {
        var names = model.Pools.Select(pool => pool.Name).ToList();
        return [.. hops.Select(hop => new Crossing(names.IndexOf(hop.Pool), hop.From, hop.To))];
    }
}
