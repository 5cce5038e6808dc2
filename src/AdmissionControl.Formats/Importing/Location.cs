namespace AdmissionControl.Formats;

/// <summary>A place on Earth, in degrees.</summary>
internal readonly record struct Location(double Latitude, double Longitude)
{
    private const double EarthRadiusKm = 6371;
    private const double MaxLongitude = 180;
    private const double MaxLatitude = 90;

    /// <summary>Whether no coordinate of a site is out of the range of degrees.</summary>
    public static bool MayBeInDegrees(Site site) => Math.Abs(site.X ?? 0) <= MaxLongitude && Math.Abs(site.Y ?? 0) <= MaxLatitude;

    /// <summary>Returns the great-circle distance in kilometres.</summary>
    public double DistanceTo(Location other)
    {
        // This is the haversine formula. SinPi and CosPi take half turns, which are degrees divided by 180.
        var latitudeTerm = Math.Pow(double.SinPi((other.Latitude - Latitude) / 360), 2);
        var longitudeTerm = Math.Pow(double.SinPi((other.Longitude - Longitude) / 360), 2);
        var haversine = latitudeTerm + (double.CosPi(Latitude / 180) * double.CosPi(other.Latitude / 180) * longitudeTerm);
        var halfChord = Math.Sqrt(Math.Min(1, haversine));
        return 2 * EarthRadiusKm * Math.Asin(halfChord);
    }
}
