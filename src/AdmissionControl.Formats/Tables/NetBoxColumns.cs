namespace AdmissionControl.Formats;

/// <summary>Recognizes the tables that NetBox exports, whose headings leave things unsaid.</summary>
internal static class NetBoxColumns
{
    /// <summary>NetBox keeps every speed in kbit/s.</summary>
    public static ColumnUnit Unit { get; } = new(SpeedUnit.Parse("kbit/s"), "as NetBox has it");

    /// <summary>Whether a column is a speed in an export of circuits, which has the columns "Side A" and "Side Z".</summary>
    public static bool IsCircuitSpeed(Heading[] header, Heading heading) => heading.Name == "COMMITRATE" && IsCircuitExport(header);

    public static bool IsCircuitExport(Heading[] header) =>
        (Has(header, "SIDEA") && Has(header, "SIDEZ")) || (Has(header, "TERMINATIONA") && Has(header, "TERMINATIONZ"));

    public static bool IsCableExport(Heading[] header) =>
        (Has(header, "TERMINATIONA") && Has(header, "TERMINATIONB")) || (Has(header, "SIDEADEVICE") && Has(header, "SIDEBDEVICE"));

    private static bool Has(Heading[] header, string name) => Array.Exists(header, heading => heading.Name == name);
}
