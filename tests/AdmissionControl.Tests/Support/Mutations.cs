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
    public static void Try(SourceFile sample, Func<SourceFile, bool> accepts)
    {
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault: 600);
        HashSet<bool> outcomes = [];
        for (var seed = 0; seed < seeds; seed++)
        {
            var bytes = Mutate([.. sample.Bytes.Span], new Random(seed));
            var damaged = sample with { Bytes = bytes };
            var error = Record.Exception(() => outcomes.Add(accepts(damaged)));
            Assert.True(error is null, $"seed {seed}: {error}\n{Encoding.UTF8.GetString(bytes)}");
        }

        Assert.Equal(2, outcomes.Count);
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        var edits = random.Next(1, 4);
        for (var edit = 0; edit < edits && bytes.Length > 0; edit++)
        {
            bytes = EditOnce(bytes, random);
        }

        return bytes;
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
