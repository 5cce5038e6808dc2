namespace AdmissionControl.Planning;

/// <summary>
/// The SplitMix64 random number generator. It is used because a seed must always give the same plan, and <see cref="Random"/> does
/// not promise the same numbers from one .NET release to the next.
/// </summary>
public sealed class SeededRandom
{
    // SplitMix64's increment: 2⁶⁴ divided by the golden ratio.
    private const ulong Increment = 0x9e3779b97f4a7c15;

    private const int FractionBits = 52;

    private ulong _state;

    /// <param name="stream">Selects one of the independent sequences that a seed gives.</param>
    public SeededRandom(long seed, long stream = 0)
    {
        var seedBits = Mix((ulong)seed);
        var streamBits = Mix(~(ulong)stream);
        _state = Mix(seedBits ^ streamBits);
    }

    /// <summary>Draws uniformly from between 0 and 1, both excluded.</summary>
    public double Uniform()
    {
        _state += Increment;
        var fraction = Mix(_state) >> (64 - FractionBits);
        return (fraction + 0.5) / (1L << FractionBits);
    }

    /// <summary>Draws from the exponential distribution with mean 1.</summary>
    public double Exponential() => -Math.Log(Uniform());

    /// <summary>Draws from the standard normal distribution, by the Box-Muller transform.</summary>
    public double Normal()
    {
        var radius = Math.Sqrt(2 * Exponential());
        var angle = Math.Tau * Uniform();
        return radius * Math.Cos(angle);
    }

    /// <summary>Draws an integer uniformly from 0 to <paramref name="count"/> − 1.</summary>
    public int Below(int count) => (int)(Uniform() * count);

    /// <summary>SplitMix64's output function, with its published constants.</summary>
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }
}
