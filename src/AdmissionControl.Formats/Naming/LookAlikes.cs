using System.Globalization;
using System.Text;

namespace AdmissionControl.Formats;

/// <summary>Finds names that are different, although a person would take them for the same.</summary>
internal static class LookAlikes
{
    /// <summary>Returns each item that has the same key as an earlier one with another name, together with that earlier one.</summary>
    public static List<(T Item, T Earlier)> Find<T>(IEnumerable<T> items, Func<T, string> getName, Func<string, string> getKey)
    {
        HashSet<string> seenNames = [];
        Dictionary<string, T> firstByKey = [];
        List<(T Item, T Earlier)> found = [];
        foreach (var item in items)
        {
            var name = getName(item);
            if (seenNames.Add(name) && !firstByKey.TryAdd(getKey(name), item))
            {
                found.Add((item, firstByKey[getKey(name)]));
            }
        }

        return found;
    }

    /// <summary>Warns of each name that looks exactly like an earlier one.</summary>
    /// <param name="kind">What the names stand for, such as "pool".</param>
    public static void Warn(List<Field> fields, Func<Field, string> getName, string kind)
    {
        // Nearly every list has only plain names, and a large plan has hundreds of thousands of lists.
        if (fields.Count < 2 || fields.TrueForAll(field => NameForms.IsPlain(getName(field))))
        {
            return;
        }

        foreach (var (field, earlier) in Find(fields, getName, NameForms.Appearance))
        {
            field.AddWarning(Describe(kind, getName(field), getName(earlier), earlier.Line));
        }
    }

    public static string Describe(string kind, string name, string earlierName, int earlierLine) =>
        $"{Spell(name)} looks like {Spell(earlierName)} on line {earlierLine}, but is another {kind}; if it is the same, spell both alike";

    /// <summary>Quotes a name with every character outside ASCII as an escape, so that the reader can see where two names differ.</summary>
    public static string Spell(string name)
    {
        var spelt = new StringBuilder();
        foreach (var character in SafeText.Shorten(name))
        {
            if (character is >= ' ' and <= '~')
            {
                spelt.Append(character);
            }
            else
            {
                spelt.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            }
        }

        return $"\"{spelt}\"";
    }
}
