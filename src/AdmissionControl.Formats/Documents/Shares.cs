namespace AdmissionControl.Formats;

/// <summary>Checks shares, which are relative to each other.</summary>
internal static class Shares
{
    // Thirds are written as 33%.
    private const double Tolerance = 0.015;

    /// <summary>A share of 30% is 0.3, and so is 30% only if all the shares add up to 1. This warns if they do not.</summary>
    /// <param name="shareFields">The shares that are written out.</param>
    /// <param name="total">The sum of all the shares, with the defaults.</param>
    public static void WarnIfPercentagesMislead(IEnumerable<Field?> shareFields, double total)
    {
        var percentage = shareFields.FirstOrDefault(field => field?.Text?.EndsWith('%') == true);
        if (total > 0 && Math.Abs(total - 1) > Tolerance && Numbers.ParseShare(percentage?.Text ?? "") is { } share)
        {
            percentage!.AddWarning(
                $"the shares add up to {100 * total:0.#}%, so this one comes to {100 * share / total:0.#}%; "
                + "a share that is left out is 100%");
        }
    }
}
