using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Telemetry;

/// <summary>
/// Every line that the server logs. A caller must escape users' text first, and must never pass a token, a key or a lease id.
/// A method's name is exported as the name of its event.
/// </summary>
internal static partial class LogMessages
{
    [LoggerMessage(1, LogLevel.Information, "{Domain}: Plan version {PlanVersion} from {Source} is serving, applied by {Caller}")]
    public static partial void PlanApplied(this ILogger logger, string domain, long planVersion, string source, string caller);

    [LoggerMessage(2, LogLevel.Warning, "{Domain}: The plan from {Source}, offered by {Caller}, was refused; the old one goes on serving")]
    public static partial void PlanRefused(this ILogger logger, string domain, string source, string caller);

    [LoggerMessage(3, LogLevel.Warning, "{Domain}: {Fault}")]
    public static partial void FileFault(this ILogger logger, string domain, string fault);

    [LoggerMessage(
        4, LogLevel.Information, "{Domain}: Recovered {Leases} live leases from {Store}; {Graced} fell due meanwhile and have a grace")]
    public static partial void Recovered(this ILogger logger, string domain, int leases, string store, int graced);

    [LoggerMessage(5, LogLevel.Error, "{Domain}: Calls are refused until the store works again: {Cause}")]
    public static partial void StoreFailed(this ILogger logger, string domain, string cause);

    [LoggerMessage(6, LogLevel.Warning, "{Domain}: The store failed while {Change} by {Caller} was written; it may yet take effect")]
    public static partial void ChangeInDoubt(this ILogger logger, string domain, string change, string caller);

    [LoggerMessage(7, LogLevel.Information, "Reloaded {Files}")]
    public static partial void Reloaded(this ILogger logger, string files);

    [LoggerMessage(8, LogLevel.Warning, "The change to {Files} was refused, and what was last read stays in force: {Fault}")]
    public static partial void ReloadRefused(this ILogger logger, string files, string fault);

    [LoggerMessage(9, LogLevel.Information, "{Domain}: The capacity of {Pool} was set to {Capacity} by {Caller}")]
    public static partial void CapacitySet(this ILogger logger, string domain, string pool, string capacity, string caller);

    [LoggerMessage(10, LogLevel.Information, "{Domain}: {Leases} leases ({Which}) were revoked by {Caller}")]
    public static partial void Revoked(this ILogger logger, string domain, long leases, string which, string caller);

    [LoggerMessage(11, LogLevel.Information, "{Domain}: This replica no longer leads")]
    public static partial void StoppedLeading(this ILogger logger, string domain);

    [LoggerMessage(12, LogLevel.Error, "The state of the replicas cannot be read or written: {Cause}")]
    public static partial void EtcdFailed(this ILogger logger, string cause);

    [LoggerMessage(13, LogLevel.Warning, "{Domain}: {Source} is not the file last loaded, and will be applied when this replica leads")]
    public static partial void FileWaits(this ILogger logger, string domain, string source);

    [LoggerMessage(14, LogLevel.Warning, "{Domain}: {Leases} leases fell due while renewals could not be answered, and have a grace")]
    public static partial void Graced(this ILogger logger, string domain, int leases);

    [LoggerMessage(
        15, LogLevel.Warning, "{Domain}: {Store} has gone back in time, to entry {LastEntry}; the changes after that are forgotten")]
    public static partial void StoreWentBack(this ILogger logger, string domain, string store, long lastEntry);

    [LoggerMessage(16, LogLevel.Information, "{Domain}: The {Element} was set {State} by {Caller}")]
    public static partial void LinkStateSet(this ILogger logger, string domain, string element, string state, string caller);
}
