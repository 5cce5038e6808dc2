namespace AdmissionControl.Benchmarks;

/// <summary>Runs contenders in alternating rounds, so that a drift in the machine's speed affects all of them alike.</summary>
internal static class Race
{
    public const int Rounds = 9;
    public const double RoundSeconds = 2;

    private const int WarmUpRounds = 6;

    public static void Run(params Contender[] contenders)
    {
        for (var round = 0; round < WarmUpRounds; round++)
        {
            Array.ForEach(contenders, contender => contender.WarmUp(RoundSeconds));
        }

        for (var round = 0; round < Rounds; round++)
        {
            Array.ForEach(contenders, contender => contender.RunRound(RoundSeconds));
        }

        Array.ForEach(contenders, contender => Console.Error.WriteLine(contender.Describe()));
    }
}
