namespace AdmissionControl.Formats;

/// <summary>What a file says about the meaning of a site's coordinates.</summary>
internal enum CoordinateKind
{
    /// <summary>A position in a drawing, or on some other plane.</summary>
    Plane,

    /// <summary>Longitude and latitude by the format's custom. Some files of such formats hold pixels instead.</summary>
    UsuallyDegrees,

    /// <summary>Longitude and latitude, as the file states.</summary>
    Degrees,
}
