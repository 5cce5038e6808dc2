using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AdmissionControl.Tests.Fuzzing;

namespace AdmissionControl.Tests.Schemas;

/// <summary>Changes valid files, and compares the verdict of the schema with that of the reader.</summary>
public sealed partial class SchemaMutationTests
{
    private static readonly string[] ShapesAndNumbers =
    [
        "null", "true", "false", "[]", "[1]", "{}", """{"x": 1}""",
        "-181", "-1", "0", "0.5", "1", "2", "3.0", "9", "91", "1001", "2e18", "1e19",
    ];

    /// <summary>The forms of docs/reference/values.md, and some that are wrong nearly everywhere.</summary>
    private static readonly string[] Texts =
    [
        "", "x", "1", "2", " 2 ", "+2", "-0", "-2", "1e3", "1.5e3", ".5", "10_000", "010", "10,000", "30%", "30\u00a0%", "$0.10", "0.10 €",
        "10G", "2.5 Gbps", "10 gigabits per second", "GigE", "GE", "FE", "FastEthernet", "TenGigabitEthernet", "Hundred-GbE", "10GBASE-LR",
        "OC-192c", "E1", "OTU4", "4 x 10G", "2 x 10G + 100G", "< 10 Gbps", "up to 1G", "34/45 Mbit/s", "Lit fibre (10 Gbps)", "-10G",
        "250ms", "250 µs", "-0ms", "3 min", "1h30m", "2 min 5 s", "00:01:30", "1 day, 2:03:04", "PT1H30M", "p1d",
        "-1e-999", "tRuE", " false", "VIEWER", "sixteen-or-more-characters",
    ];

    public static TheoryData<string> Formats => FileFormat.Names;

    [Theory]
    [MemberData(nameof(Formats))]
    public void They_agree_on_wrong_types_ranges_and_keys(string name)
    {
        var format = FileFormat.Named(name);
        List<string> disagreements = [];
        var rejected = 0;
        foreach (var (change, file) in ListPlaces(format).SelectMany(ChangeShape))
        {
            var errors = format.FindErrors(file.ToJsonString());
            if (format.Validator.Accepts(file))
            {
                var missed = errors.Where(error => !LeftToTheReader().IsMatch(error.Message));
                disagreements.AddRange(missed.Select(error => $"{change}: the schema misses {error}"));
                continue;
            }

            rejected++;
            if (errors.Count == 0)
            {
                disagreements.Add($"{change}: only the schema rejects it");
            }
        }

        Assert.True(disagreements.Count == 0, string.Join('\n', disagreements));
        Assert.True(rejected > 50, $"Only {rejected} changes were faults.");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Any_text_that_the_reader_takes_is_valid(string name)
    {
        var format = FileFormat.Named(name);
        var random = new Random(17);
        var accepted = 0;
        foreach (var place in ListPlaces(format).Where(place => place.Value is JsonValue))
        {
            // Checking the value alone is far quicker than checking the file. The other tests cover the rules between keys.
            var validator = new Validator(place.Schema);
            var drawn = Enumerable.Range(0, Repository.Rounds("ADMISSION_SEEDS", 60)).Select(_ => DrawText(random));
            foreach (var text in Texts.Concat(drawn))
            {
                if (format.FindErrors(place.Replace(text).ToJsonString()).Count == 0)
                {
                    validator.AssertAccepts(text, $"\"{text}\" at {place}");
                    accepted++;
                }
            }
        }

        Assert.True(accepted > 50, $"The reader took only {accepted} texts.");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_stays_valid_through_any_changes_that_the_reader_takes(string name)
    {
        var format = FileFormat.Named(name);
        var schema = format.ParseSchema();
        var accepted = 0;
        foreach (var (seed, sample) in format.ReadSamples().Index())
        {
            // Each change that is taken is kept, so the file wanders far from the sample.
            var random = new Random(seed);
            var places = Place.ListAll(sample, schema).ToArray();
            for (var step = 0; step < Repository.Rounds("ADMISSION_SEEDS", 300); step++)
            {
                var file = ChangeAtRandom(random.Pick([.. places.Where(place => place.Value is JsonObject)]), places, random);
                if (format.FindErrors(file.ToJsonString()).Count == 0)
                {
                    format.Validator.AssertAccepts(file, $"step {step} of seed {seed}, {file.ToJsonString()}");
                    places = [.. Place.ListAll(file, schema)];
                    accepted++;
                }
            }
        }

        Assert.True(accepted > 20, $"The reader took only {accepted} changes.");
    }

    [Theory]
    [InlineData("model", "/pools/coast/capacity", "10,000")]
    [InlineData("model", "/pools/coast/capacity", "10 000")]
    [InlineData("model", "/pools/coast/capacity", "-10G")]
    [InlineData("model", "/pools/coast/capacity", "large")]
    [InlineData("model", "/pools/coast/cost", "0,5")]
    [InlineData("model", "/pools/coast/latency", "-4ms")]
    [InlineData("model", "/pools/coast/twoWay", "yes")]
    [InlineData("model", "/pools/coast/from", "")]
    [InlineData("model", "/classes/gold/holdingTime", "soon")]
    [InlineData("model", "/classes/gold/share", "-30%")]
    [InlineData("model", "/nodes/oslo/latitude", "59°N")]
    [InlineData("plan", "/ranking/0/minState", "few")]
    [InlineData("classes", "/classes/voice/price", "free")]
    [InlineData("classes", "/classes/voice/bandwidth", "wide")]
    [InlineData("credentials", "/callers/alice/role", "admin")]
    [InlineData("credentials", "/callers/alice/token", "short")]
    [InlineData("credentials", "/callers/alice/token", "long enough but with spaces")]
    public void Both_reject_a_common_slip(string name, string path, string text)
    {
        var format = FileFormat.Named(name);
        var file = Place.ListAll(format.ReadSamples()[0], format.ParseSchema()).Single(place => $"{place}" == path).Replace(text);

        Assert.NotEmpty(format.FindErrors(file.ToJsonString()));
        Assert.False(format.Validator.Accepts(file));
    }

    /// <summary>Lists one place for each part of the schema. The model inside a plan is left to the tests of models.</summary>
    private static IEnumerable<Place> ListPlaces(FileFormat format)
    {
        var schema = format.ParseSchema();
        return format.ReadSamples()
            .SelectMany(sample => Place.ListAll(sample, schema))
            .Where(place => place.Steps is not ["model", _, ..])
            .DistinctBy(place => (place.Schema, place.Value is JsonArray));
    }

    private static IEnumerable<(string Change, JsonNode File)> ChangeShape(Place place)
    {
        if (place.Steps.Length > 0)
        {
            foreach (var json in ShapesAndNumbers)
            {
                yield return ($"{json} at {place}", place.Replace(JsonNode.Parse(json)));
            }
        }

        if (place.Value is JsonObject map)
        {
            yield return ($"an unknown key in {place}", place.SetKey("unheardOf", 1));
            foreach (var (key, _) in map)
            {
                yield return ($"no {key} in {place}", place.RemoveKey(key));
            }
        }
    }

    /// <summary>Removes a key of a map, or gives a key that it has or may have some other value.</summary>
    private static JsonNode ChangeAtRandom(Place map, Place[] allPlaces, Random random)
    {
        var knownKeys = map.Schema["properties"]?.AsObject() ?? map.Value!.AsObject();
        var key = random.Pick([.. knownKeys.Select(entry => entry.Key), random.Pick(Texts)]);
        return random.Next(6) switch
        {
            0 => map.RemoveKey(key),
            1 => map.SetKey(key, random.Pick(Texts)),
            2 or 3 => map.SetKey(key, JsonNode.Parse(random.Pick(ShapesAndNumbers))),
            _ => map.SetKey(key, random.Pick(allPlaces).Value),
        };
    }

    private static string DrawText(Random random)
    {
        var words = random.Pick(Vocabulary.Speeds, Vocabulary.Times, Vocabulary.Numbers);
        var text = Vocabulary.DrawText(random, words);
        return random.OneIn(2) ? text : random.Pick(Vocabulary.Numbers) + text;
    }

    /// <summary>The reader's errors that a schema cannot find: they compare values, or count the digits of a number.</summary>
    [GeneratedRegex(
        "^unknown (pool|node|class|request type|pattern) |does not use this pool|is below minState|already joins|must be convex"
        + "|starts with 0, for no leases|a speed needs|is a speed, but the model's unit|with a share above zero|^must be 16 to")]
    private static partial Regex LeftToTheReader();
}
