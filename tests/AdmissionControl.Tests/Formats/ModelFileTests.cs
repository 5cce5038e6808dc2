using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

public sealed class ModelFileTests
{
    private static readonly string Fixture = File.ReadAllText(Repository.Fixture("v1/model.yaml"));

    [Fact]
    public void Version_1_is_read_whole()
    {
        var model = ModelFile.Read(Plans.Text(Fixture)).Valid();
        Assert.Equal([new Pool("left", 3, 0.1), new Pool("Zürich → Köln", long.MaxValue)], model.Pools);
        var type = Assert.Single(model.RequestTypes);
        Assert.Equal(("either", 3, 90, 2.5), (type.Name, type.ArrivalRate, type.HoldingSeconds, type.Reward));
        Assert.Equal([("on-left", 90), ("on-both", 0.25)], type.Patterns.Select(pattern => (pattern.Name, pattern.HoldingSeconds)));
        Assert.Equal([new(0, 2), new(0, 1), new PoolUnits(1, 10_000_000_000)], type.Patterns.SelectMany(pattern => pattern.Uses));
    }

    [Fact]
    public void Every_fault_is_reported_at_once_with_its_line_and_key()
    {
        var read = ModelFile.Read(Plans.Text("""
            version: 1
            pools:
              left: {capacity: 2.5}
              left: {capacity: 3}
            requestTypes:
              flow:
                arivalRate: 3
                holdingTime: soon
                patterns:
                  path: {uses: {lefft: 1}}
            """, "m.yaml"));

        Assert.Null(read.Value);
        Assert.Equal(
            [
                "m.yaml:3: pools.left.capacity: expected a whole number from 0 to 9223372036854775807, but found \"2.5\"",
                "m.yaml:4: pools.left: repeated key; it is first given on line 3",
                "m.yaml:6: requestTypes.flow: \"reward\" is missing",
                "m.yaml:7: requestTypes.flow.arivalRate: unknown key; did you mean \"arrivalRate\"?",
                $"m.yaml:8: requestTypes.flow.holdingTime: expected {Durations.Expected}, but found \"soon\"",
                "m.yaml:10: requestTypes.flow.patterns.path.uses.lefft: unknown pool \"lefft\"; did you mean \"left\"?",
            ],
            read.Faults.Select(fault => fault.ToString()));
    }

    [Theory]
    [InlineData("version: 1", "version: 3", "upgrade admission")]
    [InlineData("9223372036854775807", "9223372036854775808", "expected a whole number")]
    [InlineData("reward: 2.5", "reward: NaN", "expected a number")]
    [InlineData("1.5m", "0", "above zero")]
    [InlineData("{left: 2}", "{}", "needs at least one pool")]
    [InlineData("  left: {c", "\tleft: {c", "file:4: not valid YAML: indent with spaces")]
    [InlineData("requestTypes:", "---\nrequestTypes:", "a second document")]
    public void A_fault_names_its_cause(string good, string bad, string cause) =>
        AssertRefused(Fixture.Replace(good, bad, StringComparison.Ordinal), cause);

    [Fact]
    public void Deep_nesting_and_multiplying_aliases_are_refused()
    {
        AssertRefused(new string('[', 100_000), "nested deeper than the limit");
        var levels = Enumerable.Range(1, 20)
            .Select(level => $"a{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 9))}]");
        AssertRefused($"a0: &a0 x\n{string.Join('\n', levels)}", "counting what aliases stand for");
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void A_byte_order_mark_and_CRLF_change_nothing(string encoding)
    {
        var saved = Encoding.GetEncoding(encoding).GetBytes($"\ufeff{Fixture.ReplaceLineEndings("\r\n")}");
        Assert.Equal(
            ModelFile.Write(ModelFile.Read(Plans.Text(Fixture)).Valid()), ModelFile.Write(ModelFile.Read(new("m", saved)).Valid()));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("a: b # c")]
    [InlineData("line\nbreak \"quoted\" \\ \e[2J")]
    [InlineData(" 0x10 ")]
    [InlineData("*東京 🙂")]
    public void Any_name_survives_writing(string name)
    {
        var plan = Plans.Path(1, (name, 1));
        Assert.Equal(name, ModelFile.Read(new("m", ModelFile.Write(plan.Model))).Valid().Pools[0].Name);
        Assert.Equal(name, PlanFile.Read(new("p", PlanFile.Write(plan))).Valid().Model.Pools[0].Name);
    }

    [Fact]
    public void A_damaged_file_gives_a_model_or_faults_and_never_a_crash()
    {
        const string Marks = "{}[]:,\"'&*!|>-#\\\n\t 0é";
        var random = new Random(1);
        foreach (var text in new[] { Fixture, File.ReadAllText(Repository.Fixture("v1/plan.json")) })
        {
            for (var trial = 0; trial < 2000; trial++)
            {
                var at = random.Next(text.Length - 3);
                var damaged = text.Remove(at, random.Next(3)).Insert(at, Marks[random.Next(Marks.Length)].ToString());
                var read = PlanFile.ReadEither(Plans.Text(damaged));
                Assert.Equal(read.Value is null, read.Faults.Any(fault => !fault.IsWarning));
            }
        }
    }

    private static void AssertRefused(string text, string cause)
    {
        var read = ModelFile.Read(Plans.Text(text));
        Assert.Null(read.Value);
        Assert.Contains(cause, string.Join('\n', read.Faults));
    }
}
