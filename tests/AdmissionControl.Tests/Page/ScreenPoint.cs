namespace AdmissionControl.Tests.Page;

/// <summary>A point of the browser's window, in pixels from its top left.</summary>
internal sealed record ScreenPoint(double X, double Y)
{
    public double DistanceTo(ScreenPoint other) => double.Hypot(X - other.X, Y - other.Y);
}
