namespace AdmissionControl.Tests;

/// <summary>Short forms of the random choices that seeded tests make.</summary>
internal static class Draws
{
    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static bool OneIn(this Random random, int times) => random.Next(times) == 0;

    public static T[] Shuffled<T>(this Random random, IEnumerable<T> items)
    {
        var shuffled = items.ToArray();
        random.Shuffle(shuffled);
        return shuffled;
    }
}
