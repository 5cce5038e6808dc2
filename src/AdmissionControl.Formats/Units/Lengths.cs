namespace AdmissionControl.Formats;

/// <summary>Parses the lengths of links.</summary>
internal static class Lengths
{
    public const string ExpectedUnit = "a unit of length such as km, m, mi or ft";

    /// <summary>Returns the size of a unit in kilometres, or null unless the text names one.</summary>
    public static double? ParseUnit(string text) => text.ToLowerInvariant() switch
    {
        "km" or "kms" or "kilometre" or "kilometres" or "kilometer" or "kilometers" => 1,
        "m" or "metre" or "metres" or "meter" or "meters" => 1e-3,
        "cm" or "centimetres" or "centimeters" => 1e-5,
        "mi" or "mile" or "miles" => 1.609344,
        "ft" or "foot" or "feet" => 0.0003048,
        "in" or "inch" or "inches" => 0.0000254,
        _ => null,
    };

    /// <summary>Returns a length such as 120 or "3 m" in kilometres, or null if the text is not one.</summary>
    /// <param name="unit">The size in kilometres of the unit of a bare number.</param>
    public static double? ParseKilometres(string text, double unit)
    {
        var ownUnit = string.Concat(text.Reverse().TakeWhile(char.IsLetter).Reverse());
        var number = Numbers.ParseAmount(text.AsSpan(..^ownUnit.Length).Trim());
        return number * (ownUnit.Length > 0 ? ParseUnit(ownUnit) : unit);
    }
}
