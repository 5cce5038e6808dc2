using AdmissionControl.Formats;
using AdmissionControl.Server.Telemetry;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Security;

/// <summary>
/// A value that is parsed from a few small files, and parsed again when their content changes. While the files have faults, the
/// last good value stays in force.
/// </summary>
internal sealed class ReloadableFiles<T>
    where T : class
{
    private readonly string[] _paths;
    private readonly Func<SourceFile[], T> _parse;
    private volatile T _value;

    /// <summary>The files as they were last read, good or bad. An item is null if its file could not be read.</summary>
    private SourceFile?[] _lastRead;

    /// <param name="parse">Throws <see cref="BadFileException"/> if the files have faults.</param>
    /// <exception cref="BadFileException">The files cannot be read, or have faults.</exception>
    public ReloadableFiles(string[] paths, Func<SourceFile[], T> parse)
    {
        _paths = paths;
        _parse = parse;

        var reads = Array.ConvertAll(paths, SourceFile.Open);
        _lastRead = Array.ConvertAll(reads, read => read.Value);
        _value = Parse(reads);
    }

    public T Value => _value;

    public void ReloadIfChanged(ILogger logger)
    {
        var reads = Array.ConvertAll(_paths, SourceFile.Open);
        var files = Array.ConvertAll(reads, read => read.Value);
        if (files.Zip(_lastRead).All(pair => HaveSameContent(pair.First, pair.Second)))
        {
            return;
        }

        _lastRead = files;
        var names = SafeText.Escape(string.Join(", ", _paths));
        try
        {
            _value = Parse(reads);
            logger.Reloaded(names);
        }
        catch (BadFileException error)
        {
            var firstError = error.Faults.First(fault => !fault.IsWarning);
            logger.ReloadRefused(names, firstError.ToString());
        }
    }

    private static bool HaveSameContent(SourceFile? first, SourceFile? second)
    {
        if (first is null || second is null)
        {
            return first is null && second is null;
        }

        return first.Bytes.Span.SequenceEqual(second.Bytes.Span);
    }

    private T Parse(ReadResult<SourceFile>[] reads)
    {
        var files = Array.ConvertAll(reads, BadFileException.ValueOrThrow);
        return _parse(files);
    }
}
