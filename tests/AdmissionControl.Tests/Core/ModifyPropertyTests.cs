namespace AdmissionControl.Tests.Core;

public sealed class ModifyPropertyTests
{
    [Fact]
    public void Modify_does_what_a_model_of_the_contract_says()
    {
        var tally = Tally.OfSeeds(byDefault: 400, (random, tally) => new ModifyModel(random, tally).Run(steps: 60));

        string[] outcomes = ["Changed", "Unchanged", "WrongRevision", "HasNoTerms", "units given back where nothing fits"];
        tally.AssertAllReached(atLeast: 3, [.. outcomes, "refused: Full", "refused: NoPath", "refused: KeptForOthers"]);
    }
}
