using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests;

/// <summary>Finds what tests read from outside: the repository's files, the optional data sets, and the length of long tests.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string Fixture(string name) => PathOf($"tests/AdmissionControl.Tests/Fixtures/{name}");

    public static string ExamplePath(string name) => PathOf($"examples/{name}.yaml");

    /// <summary>
    /// Reads a shipped example. A name with a slash, such as sndlib/geant, is a model from the data sets, and the test is skipped
    /// without them.
    /// </summary>
    public static Model Model(string name)
    {
        var file = SourceFile.Open(ModelPath(name)).Valid();
        return ModelFile.Read(file).Valid();
    }

    /// <summary>Returns a path in the data sets, or skips the test if they are not available.</summary>
    public static string Dataset(string relative)
    {
        var datasets = Environment.GetEnvironmentVariable("ADMISSION_DATASETS");
        Assert.SkipWhen(string.IsNullOrEmpty(datasets), "ADMISSION_DATASETS is not set");
        return Path.Combine(Root, datasets, relative);
    }

    /// <summary>Returns how many rounds a long test runs: as many as the environment variable says, or else the default.</summary>
    public static int Rounds(string variable, int byDefault)
    {
        if (int.TryParse(Environment.GetEnvironmentVariable(variable), out var rounds))
        {
            return rounds;
        }

        return byDefault;
    }

    /// <summary>Returns what was read, or throws with the reader's faults.</summary>
    public static T Valid<T>(this ReadResult<T> read)
        where T : class => read.Value ?? throw new InvalidDataException(string.Join('\n', read.Faults));

    private static string ModelPath(string name)
    {
        if (name.Contains('/', StringComparison.Ordinal))
        {
            return Dataset($"models/{name}.yaml");
        }

        return ExamplePath(name);
    }

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "AdmissionControl.sln")))
        {
            directory = directory.Parent!;
        }

        return directory.FullName;
    }
}
