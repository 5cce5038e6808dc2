using System.Diagnostics;
using System.Text;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests;

/// <summary>A small seeded fuzzer for the readers of files.</summary>
internal static class Mutations
{
    /// <summary>Text that is likely to upset a parser: punctuation, extreme numbers and awkward characters.</summary>
    private static readonly string[] Tokens =
    [
        "(", ")", "[", "]", "{", "}", "\"", "<", ">", "&", "#", ",", ";", "\n", "\r", " ",
        "-", "0", "9", "1e17", "1e308", "1e-300", "e-320", "NaN", "null",
        "\u2028", "😀", "&#xD800;", "&#0;", "*a", ": ",
    ];

    /// <summary>
    /// Gives a reader many damaged copies of a file. It must accept some and reject some, or the damage has tested nothing.
    /// </summary>
    /// <param name="accepts">Reads a file and says whether it is valid. It throws if it gets neither a result nor a clear error.</param>
    public static void Try(SourceFile sample, Func<SourceFile, bool> accepts) =>
        TrySeeds(byDefault: 600, random => sample with { Bytes = Mutate([.. sample.Bytes.Span], random) }, accepts);

    /// <summary>As <see cref="Try"/>, for a caller that does its own damage. It prints the counts, and the slowest seed.</summary>
    public static void TrySeeds(int byDefault, Func<Random, SourceFile> damage, Func<SourceFile, bool> accepts)
    {
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault);
        var acceptedCount = 0;
        var slowest = (Time: TimeSpan.Zero, Seed: 0);
        for (var seed = 0; seed < seeds; seed++)
        {
            var damaged = damage(new Random(seed));
            var start = Stopwatch.GetTimestamp();
            if (Record.Exception(() => acceptedCount += accepts(damaged) ? 1 : 0) is { } error)
            {
                Assert.Fail($"seed {seed}: {error}\n{Encoding.UTF8.GetString(damaged.Bytes.Span)}");
            }

            var time = Stopwatch.GetElapsedTime(start);
            slowest = time > slowest.Time ? (time, seed) : slowest;
        }

        var timing = $"the slowest took {slowest.Time.TotalMilliseconds:0} ms, with seed {slowest.Seed}";
        TestContext.Current.TestOutputHelper!.WriteLine($"{seeds} inputs, {acceptedCount} accepted; {timing}");
        Assert.InRange(acceptedCount, 1, seeds - 1);
    }

    /// <summary>Makes one to three edits.</summary>
    /// <param name="words">Text that means something to the reader. Half of the edits then replace a word or a number with some.</param>
    public static byte[] Mutate(byte[] bytes, Random random, string[]? words = null)
    {
        var edits = random.Next(1, 4);
        for (var edit = 0; edit < edits && bytes.Length > 0; edit++)
        {
            bytes = words is not null && random.OneIn(2) ? ReplaceWord(bytes, random, words) : EditOnce(bytes, random);
        }

        return bytes;
    }

    private static byte[] ReplaceWord(byte[] bytes, Random random, string[] words)
    {
        var position = random.Next(bytes.Length);
        var start = position - bytes[..position].Reverse().TakeWhile(IsInWord).Count();
        var length = bytes.Skip(start).TakeWhile(IsInWord).Count();
        var text = string.Concat(random.GetItems(words, random.Pick(1, 1, 2, 3)));
        return Splice(bytes, start, removed: length, inserted: Encoding.UTF8.GetBytes(text));

        static bool IsInWord(byte value) => value == '.' || char.IsAsciiLetterOrDigit((char)value);
    }

    private static byte[] EditOnce(byte[] bytes, Random random)
    {
        var position = random.Next(bytes.Length);
        var copyFrom = random.Next(bytes.Length);
        switch (random.Next(10))
        {
            case 0:
                // Truncate the file.
                return bytes[..position];
            case 1:
                // Overwrite one byte.
                return Splice(bytes, position, removed: 1, inserted: [(byte)random.Next(256)]);
            case 2 or 3:
                // Delete a few bytes.
                return Splice(bytes, position, removed: random.Next(1, 12), inserted: []);
            case 4 or 5:
                // Insert a copy of another part of the file.
                var copy = bytes.Skip(copyFrom).Take(random.Next(60));
                return Splice(bytes, position, removed: 0, inserted: copy);
            default:
                // Insert a token, or replace one byte with it.
                var token = random.GetItems(Tokens, 1)[0];
                return Splice(bytes, position, removed: random.Next(2), inserted: Encoding.UTF8.GetBytes(token));
        }
    }

    private static byte[] Splice(byte[] bytes, int position, int removed, IEnumerable<byte> inserted) =>
        [.. bytes[..position], .. inserted, .. bytes.Skip(position + removed)];
}
