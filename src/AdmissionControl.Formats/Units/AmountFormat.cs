using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>
/// Writes amounts of a model's unit for people to read. A speed takes the SI prefix that suits it and three significant digits, as in
/// "7.5 Gbit/s". Any other unit keeps its whole number, as in "1,200 cores". The status page follows the same rules, and the cases in
/// readable-amounts.json test both.
/// </summary>
/// <remarks>The name of a unit is the user's text, so the caller must escape the result.</remarks>
internal sealed record AmountFormat
{
    // No amount of 64 bits has more digits than this.
    private const int AllDigits = 19;

    // A smaller use would be mostly zeros in the prefix of its capacity.
    private const decimal MinShareOfPrefix = 0.01m;

    private const int Mega = 2;
    private const int Tera = 4;

    // The position of a prefix is its power of 1000.
    private static readonly string[] Prefixes = ["", "k", "M", "G", "T", "P", "E", "Z", "Y", "R", "Q"];

    private readonly string _unit;

    // Null unless the unit is bit/s with an SI prefix. A binary prefix, as in Mibit/s, has no short form in SI, so it is left as it is.
    private readonly int? _unitPrefix;

    /// <param name="unit">The model's unit, which is null or empty if it has none.</param>
    public AmountFormat(string? unit)
    {
        _unit = unit ?? "";
        _unitPrefix = FindPrefix(SpeedUnits.BitsPerSecondOf(unit));
    }

    /// <summary>What prices are given for. One bit/s is worth too little to read, so a speed is priced by the Mbit/s at least.</summary>
    public PriceUnit PriceUnit
    {
        get
        {
            if (_unitPrefix is not { } unitPrefix)
            {
                return PriceUnit.One;
            }

            var prefix = Math.Max(unitPrefix, Mega);
            return new PriceUnit(NameOf(prefix), (double)PowerOf1000(prefix - unitPrefix));
        }
    }

    /// <summary>This format with no rounding, for an amount that the user has set or may type back, such as "2.488 Gbit/s".</summary>
    public AmountFormat Exact => this with { Digits = AllDigits };

    private int Digits { get; init; } = ReadableNumber.UsualDigits;

    /// <summary>Formats one amount. It may have a fraction, as a demand's traffic does.</summary>
    public string Format(decimal amount)
    {
        if (_unitPrefix is null)
        {
            var number = ReadableNumber.FormatExact(Round(amount));
            return _unit.Length == 0 ? number : $"{number} {_unit}";
        }

        var prefix = ChoosePrefix(amount);
        return $"{FormatNumber(amount, prefix)} {NameOf(prefix)}";
    }

    /// <summary>Formats a part of a capacity, such as "7.5 of 10 Gbit/s". The two read the same only if they are equal.</summary>
    public string FormatPair(long used, long capacity)
    {
        var (usedText, capacityText) = SplitPair(used, capacity);
        return $"{usedText} of {capacityText}";
    }

    /// <summary>Gives the two sides of <see cref="FormatPair"/>, for a table that lines them up.</summary>
    public (string Used, string Capacity) SplitPair(long used, long capacity)
    {
        if (_unitPrefix is null)
        {
            return ($"{used:N0}", Format(capacity));
        }

        var format = Distinguishing(used, capacity);
        var prefix = format.ChoosePrefix(capacity == 0 ? used : capacity);
        if (used != 0 && Math.Abs(InPrefix(used, prefix)) < MinShareOfPrefix)
        {
            return (format.Format(used), format.Format(capacity));
        }

        return (format.FormatNumber(used, prefix), $"{format.FormatNumber(capacity, prefix)} {NameOf(prefix)}");
    }

    /// <summary>Returns a format with enough digits for those of these amounts that differ to read differently.</summary>
    public AmountFormat Distinguishing(params decimal[] amounts)
    {
        var distinctCount = amounts.Distinct().Count();
        return AddDigitsUntil(format => amounts.DistinctBy(format.Round).Count() == distinctCount);
    }

    /// <summary>Returns a format with enough digits for what is free to read as less than all that is needed, if it is.</summary>
    public AmountFormat ShowingShortfall(decimal free, params decimal[] needs)
    {
        if (free >= needs.Sum())
        {
            return this;
        }

        return AddDigitsUntil(format => format.Round(free) < needs.Sum(format.Round));
    }

    private static int? FindPrefix(decimal? bitsPerSecond)
    {
        for (var prefix = 0; prefix <= Tera; prefix++)
        {
            if (PowerOf1000(prefix) == bitsPerSecond)
            {
                return prefix;
            }
        }

        return null;
    }

    private static decimal PowerOf1000(int exponent) => (decimal)Math.Pow(1000, exponent);

    private static string NameOf(int prefix) => $"{Prefixes[prefix]}bit/s";

    private AmountFormat AddDigitsUntil(Predicate<AmountFormat> isEnough)
    {
        var format = this;
        while (format.Digits < AllDigits && !isEnough(format))
        {
            format = format with { Digits = format.Digits + 1 };
        }

        return format;
    }

    /// <summary>Rounds an amount as it is shown. Only a speed loses any of its whole digits.</summary>
    private decimal Round(decimal amount)
    {
        var decimals = ReadableNumber.CountDecimals(amount, Digits);
        return ReadableNumber.RoundToDecimals(amount, _unitPrefix is null ? Math.Max(0, decimals) : decimals);
    }

    /// <summary>The amount is rounded first, so that 999,999 Mbit/s is 1 Tbit/s and not 1,000 Gbit/s.</summary>
    private int ChoosePrefix(decimal amount)
    {
        var rounded = Math.Abs(Round(amount));
        var prefix = _unitPrefix.GetValueOrDefault();
        while (prefix < Prefixes.Length - 1 && InPrefix(rounded, prefix) >= 1000)
        {
            prefix++;
        }

        while (prefix > 0 && InPrefix(rounded, prefix) is > 0 and < 1)
        {
            prefix--;
        }

        return prefix;
    }

    private decimal InPrefix(decimal amount, int prefix) => amount / PowerOf1000(prefix - _unitPrefix.GetValueOrDefault());

    private string FormatNumber(decimal amount, int prefix) => ReadableNumber.FormatExact(InPrefix(Round(amount), prefix));
}
