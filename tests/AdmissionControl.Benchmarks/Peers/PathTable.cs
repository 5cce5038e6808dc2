using System.Text.Json;
using AdmissionControl.Core;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// A model compiled for the Redis peer into one flat array of numbers, with positions counted from 1 as in Lua. A path is known by
/// its position. It holds its units, the position of the next path to try or 0, the position of its last pool, and then its pools.
/// </summary>
internal sealed class PathTable
{
    private const int NextPathOffset = 1;
    private const int LastPoolOffset = 2;

    // This must equal PATH_LIMIT in batched.lua.
    private const int PathLimit = 1 << 20;

    private readonly Model _model;
    private readonly List<long> _paths = [];
    private readonly int[] _firstPaths;
    private readonly Dictionary<Pattern, int> _positions = new(ReferenceEqualityComparer.Instance);

    public PathTable(Model model)
    {
        _model = model;
        _firstPaths = new int[model.RequestTypes.Length];

        // All first choices come first, then all second choices, so that the paths in most use share the processor's cache.
        var maxChoices = model.RequestTypes.Max(type => type.Patterns.Length);
        for (var choice = 0; choice < maxChoices; choice++)
        {
            for (var type = 0; type < model.RequestTypes.Length; type++)
            {
                if (choice < model.PatternCountOf(type))
                {
                    Add(type, choice);
                }
            }
        }

        if (_paths.Count >= PathLimit || model.RequestTypes.Length > ushort.MaxValue)
        {
            throw new NotSupportedException("The model has too many paths or request types for the Redis peer.");
        }
    }

    public int PositionOf(Pattern path) => _positions[path];

    public string ToJson() => JsonSerializer.Serialize(new
    {
        capacities = _model.Pools.Select(pool => pool.Capacity),
        firstPaths = _firstPaths,
        paths = _paths,
    });

    private void Add(int type, int choice)
    {
        var choices = _model.RequestTypes[type].Patterns;
        var path = choices[choice];
        if (path.Uses.DistinctBy(use => use.Units).Count() != 1)
        {
            throw new NotSupportedException("The Redis peer needs each path to take the same number of units from all its pools.");
        }

        var position = _paths.Count + 1;
        _positions[path] = position;
        _paths.Add(path.Uses[0].Units);
        _paths.Add(0);
        _paths.Add(position + LastPoolOffset + path.Uses.Length);
        _paths.AddRange(path.Uses.Select(use => use.Pool + 1L));
        if (choice == 0)
        {
            _firstPaths[type] = position;
        }
        else
        {
            var previousIndex = PositionOf(choices[choice - 1]) - 1;
            _paths[previousIndex + NextPathOffset] = position;
        }
    }
}
