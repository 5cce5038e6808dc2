namespace AdmissionControl.Server.Telemetry;

/// <summary>
/// The categories of the server's log lines. Operators filter on them, so they are fixed here and do not follow the names of classes.
/// </summary>
internal static class LogCategories
{
    public const string Domain = "AdmissionControl.Server.Domain";
    public const string Credentials = "AdmissionControl.Server.Gate";
    public const string Tls = "AdmissionControl.Server.ServerTls";
    public const string Membership = "AdmissionControl.Server.Membership";
}
