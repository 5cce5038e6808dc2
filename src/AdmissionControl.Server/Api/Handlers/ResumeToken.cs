using System.Globalization;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Errors;

namespace AdmissionControl.Server.Api.Handlers;

/// <summary>Where a watch has got to. Callers treat its text as opaque.</summary>
/// <param name="LogId">Names the event log of one session.</param>
/// <param name="Position">The first event of that log that the watch has not dealt with.</param>
/// <param name="IsSynced">Whether the watch has been sent all the leases that were broken when it began.</param>
internal readonly record struct ResumeToken(string LogId, long Position, bool IsSynced)
{
    private const string Synced = "s";
    private const string NotSynced = "u";

    /// <returns>Null if the text is empty.</returns>
    /// <exception cref="ApiException">The text is not a token.</exception>
    public static ResumeToken? Parse(string text)
    {
        if (text.Length == 0)
        {
            return null;
        }

        RequestFields.CheckLength("resume_token", text, FileLimits.MaxNameLength);
        if (text.Split('-') is not [var logId, var digits, (Synced or NotSynced) and var state])
        {
            throw NotOursError();
        }

        if (!long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var position))
        {
            throw NotOursError();
        }

        return new ResumeToken(logId, position, IsSynced: state == Synced);
    }

    public static ApiException NotOursError() => ApiException.InvalidArgument("resume_token", "is not one that this call gave");

    public override string ToString()
    {
        var state = IsSynced ? Synced : NotSynced;
        return string.Create(CultureInfo.InvariantCulture, $"{LogId}-{Position}-{state}");
    }
}
