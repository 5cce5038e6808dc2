namespace AdmissionControl.Formats;

/// <summary>The words of headings that tell what a column of speeds holds, as <see cref="Heading.Words"/> spells them.</summary>
internal static class SpeedWords
{
    /// <summary>Words that mean a capacity, and little else.</summary>
    public static readonly HashSet<string> Capacity =
    [
        "CAPACITY", "CAPACITIES", "KAPAZITAT", "KAPAZITAET", "CAPACITE", "CAPACIDAD", "CAPACIDADE", "CAPACITA", "CAPACITEIT", "KAPASITET",
    ];

    /// <summary>Words for a speed, which could be that of a link or of its traffic.</summary>
    public static readonly HashSet<string> Bandwidth =
        ["BANDWIDTH", "BANDWIDTHS", "BANDWITH", "BW", "BITRATE", "BANDBREITE", "BANDBREEDTE", "DEBIT", "BANDA", "PASSANTE"];

    /// <summary>Words for a speed that many other things have too, as in "wind speed" or "error rate".</summary>
    public static readonly HashSet<string> Rate =
        ["SPEED", "SPEEDS", "RATE", "CAP", "LINERATE", "DATARATE", "MAXRATE", "GESCHWINDIGKEIT", "VELOCIDAD", "VITESSE"];

    /// <summary>Words for the part of a port that a contract or a policy allows.</summary>
    public static readonly HashSet<string> Commitment =
    [
        "COMMIT", "COMMITTED", "COMMITRATE", "CIR", "CDR", "CONTRACTED", "GUARANTEED", "RESERVABLE", "LIMIT", "POLICER", "POLICED",
        "SHAPER", "SHAPED", "SHAPING",
    ];

    /// <summary>Words that leave a capacity a capacity.</summary>
    public static readonly HashSet<string> Neutral =
    [
        "LINK", "PORT", "LINE", "CIRCUIT", "INTERFACE", "IF", "HIGH", "MAX", "MAXIMUM", "TOTAL", "INSTALLED", "NOMINAL", "PHYSICAL", "BIT",
        "DATA", "INFORMATION", "PROVISIONED", "CONFIGURED", "ACCESS", "CURRENT", "NEGOTIATED", "LOCAL", "REMOTE", "A", "B", "Z", "END",
        "SIDE", "FORWARD", "REVERSE", "UP", "DOWN", "UPSTREAM", "DOWNSTREAM", "UPLINK", "DOWNLINK", "WAN", "BUNDLE", "LAG", "RAW", "IN",
        "OF", "DE",
    ];

    /// <summary>Words for what a link carries or has left.</summary>
    public static readonly HashSet<string> Use =
    [
        "USED", "USE", "USAGE", "UTIL", "UTILIZATION", "UTILISATION", "UTILIZED", "UTILISED", "LOAD", "TRAFFIC", "DEMAND", "PEAK", "AVG",
        "AVERAGE", "MEAN", "MEASURED", "OBSERVED", "THROUGHPUT", "CONSUMED", "CONSUMPTION", "OCCUPIED", "ALLOCATED", "BOOKED", "SOLD",
        "RESERVED", "UNRESERVED", "FREE", "UNUSED", "AVAILABLE", "AVAIL", "REMAINING", "RESIDUAL", "SPARE", "HEADROOM", "RX", "TX",
        "INBOUND", "OUTBOUND", "PERCENTILE", "95", "BUSY", "AUSLASTUNG", "VERKEHR", "TRAFIC", "TRAFICO", "GENUTZT", "GENUTZTE", "BELEGT",
        "BELEGTE", "UTILISE", "UTILISEE",
    ];

    /// <summary>Words that make a column something other than today's speed: money, a plan, a share, a unit or a name.</summary>
    public static readonly HashSet<string> Unrelated =
    [
        "COST", "PRICE", "FEE", "USD", "EUR", "GBP", "MONTHLY", "PLANNED", "FUTURE", "PROPOSED", "TARGET", "UPGRADE", "OLD", "PREVIOUS",
        "FORMER", "REFERENCE", "ERROR", "LOSS", "DROP", "PERCENT", "PCT", "RATIO", "UNIT", "UNITS", "ID", "NAME", "DATE", "PROFILE",
        "POLICY", "BURST",
    ];

    private static readonly HashSet<string> UnitWords = ["UNIT", "UNITS", "UOM", "EINHEIT", "UNITE", "UNIDAD", "MEASURE"];

    public static bool NamesSpeed(string word) => Capacity.Contains(word) || Bandwidth.Contains(word) || Rate.Contains(word);

    public static bool NamesUnit(string word) => UnitWords.Contains(word);

    /// <summary>Whether a title speaks of use and not of capacity, as "Utilisation in Mbit/s" does.</summary>
    public static bool IsOnlyAboutUse(string title)
    {
        var words = Heading.SplitWords(title);
        return words.Any(Use.Contains) && !words.Any(NamesSpeed);
    }
}
