using AdmissionControl.Formats;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Plans;

namespace AdmissionControl.Server.HotSwap;

/// <summary>
/// Applies the server's own plan file again when its content changes. It polls the file and compares bytes, because file events and
/// timestamps miss renames, swapped symbolic links and copies that keep their dates.
/// </summary>
internal sealed class PlanFileWatcher(
    SourceFile initialFile, LocalPlans localPlans, PlanSwapper swapper, DurableLedger ledger, PlanReporter reporter)
{
    private readonly string _path = initialFile.Name;
    private readonly byte[] _buffer = new byte[64 * 1024];

    /// <summary>The file as it was last read, good or bad. It is null while the file cannot be read.</summary>
    private SourceFile? _lastRead = initialFile;

    public async Task PollAsync()
    {
        if (_lastRead is null || !IsFileContent((_lastRead.PackedBytes ?? _lastRead.Bytes).Span))
        {
            _lastRead = await swapper.RunExclusivelyAsync(ReadFile);
        }

        if (FindSourceToApply() is not null)
        {
            // If the store is down, the recovery applies the file later.
            await swapper.RunExclusivelyAsync(TryApplyFile);
        }
    }

    /// <summary>Reads the file into <see cref="LocalPlans"/>: as its new source if it is good, and otherwise as its faults.</summary>
    /// <returns>Null if the file cannot be read.</returns>
    private SourceFile? ReadFile()
    {
        var (file, openFaults) = SourceFile.Open(_path);
        if (file is null)
        {
            // A missing file is reported once, and not at every poll.
            if (_lastRead is not null)
            {
                reporter.ReportRefused(_path, LocalPlans.AppliedByFile, openFaults);
            }

            localPlans.FileFaults = openFaults;
            return null;
        }

        var (plan, planFaults) = swapper.ParseAndReportFaults(file, LocalPlans.AppliedByFile);
        if (plan is null)
        {
            localPlans.FileFaults = planFaults;
            return file;
        }

        localPlans.Source = PlanSource.OfLoadedPlan(new LoadedPlan(plan, file));
        localPlans.FileFaults = [];
        return file;
    }

    /// <returns>The file's plan, if this server should apply it now. A standby keeps it until it leads.</returns>
    private PlanSource? FindSourceToApply()
    {
        if (!ledger.IsOpen || ledger.Session is not { } session)
        {
            return null;
        }

        if (localPlans.Source is { } source && source.ShouldApplyTo(session.History))
        {
            return source;
        }

        return null;
    }

    /// <returns>False if the store is down.</returns>
    private bool TryApplyFile()
    {
        try
        {
            if (FindSourceToApply() is { } source)
            {
                swapper.Apply(source.Load(), LocalPlans.AppliedByFile, file: source.Id);
                source.MarkHandled();
            }

            return true;
        }
        catch (ApiException)
        {
            return false;
        }
    }

    /// <summary>Whether the file holds exactly these bytes. It compares in chunks, so that an unchanged file costs no memory.</summary>
    private bool IsFileContent(ReadOnlySpan<byte> expected)
    {
        try
        {
            using var file = new FileStream(_path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            while (true)
            {
                var count = file.Read(_buffer);
                if (count == 0)
                {
                    return expected.IsEmpty;
                }

                if (!expected.StartsWith(_buffer.AsSpan(0, count)))
                {
                    return false;
                }

                expected = expected[count..];
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
