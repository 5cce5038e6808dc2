namespace AdmissionControl.Formats;

/// <summary>What a <see cref="SpeedUnit"/> measures.</summary>
internal enum UnitKind
{
    /// <summary>Bits per second, such as Mbit/s.</summary>
    Bits,

    /// <summary>Bytes per second, such as MB/s.</summary>
    Bytes,

    /// <summary>An amount of data, such as GB or TB/month, which is no speed.</summary>
    Volume,
}
