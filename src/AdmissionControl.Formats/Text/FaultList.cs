namespace AdmissionControl.Formats;

/// <summary>Collects the faults of one file, so that the user learns of all of them at once.</summary>
internal sealed class FaultList(string file)
{
    // A file can be wrong on every line. These limits keep the report quick to make and its size bounded.
    private const int MaxErrorsListed = 1000;
    private const int MaxWarningsListed = 20;
    private const int MaxSuggestions = 200;

    private readonly List<Fault> _faults = [];
    private readonly HashSet<(int Line, string Key, string Message)> _addedOnce = [];
    private int _errorCount;
    private int _warningCount;
    private int _suggestionCount;

    public bool HasErrors => _errorCount > 0;

    /// <summary>What may explain the errors, but is harmless otherwise. It is enumerated and listed only if there are errors.</summary>
    public IEnumerable<(int Line, string Message)> LikelyCauses { get; set; } = [];

    public void AddError(int line, string key, string message)
    {
        _errorCount++;
        if (_errorCount <= MaxErrorsListed)
        {
            _faults.Add(new Fault(file, line, key, message));
        }
    }

    /// <summary>Adds an error, unless this method has added the very same one.</summary>
    public void AddErrorOnce(int line, string key, string message)
    {
        var isPastLimit = _errorCount > MaxErrorsListed;
        if (isPastLimit || _addedOnce.Add((line, key, message)))
        {
            AddError(line, key, message);
        }
    }

    /// <summary>Adds an error that concerns the whole file.</summary>
    public void AddFileError(string message) => AddError(line: 0, key: "", message);

    public void AddWarning(int line, string key, string message)
    {
        _warningCount++;
        if (_warningCount <= MaxWarningsListed)
        {
            _faults.Add(new Fault(file, line, key, message, IsWarning: true));
        }
    }

    /// <summary>Calls <see cref="Spelling.Suggest"/>, until this file has used up its limit of suggestions.</summary>
    public string Suggest(string name, IEnumerable<string> known)
    {
        _suggestionCount++;
        if (_suggestionCount > MaxSuggestions)
        {
            return "";
        }

        return Spelling.Suggest(name, known);
    }

    /// <summary>Returns the faults in order of line, with the value only if none of them is an error.</summary>
    public ReadResult<T> ToResult<T>(T? value)
        where T : class
    {
        var causes = HasErrors ? LikelyCauses : [];
        var causeFaults = causes.Select(cause => new Fault(file, cause.Line, Key: "", cause.Message));
        List<Fault> faults = [.. causeFaults.Concat(_faults).OrderBy(fault => fault.Line)];
        if (_errorCount > MaxErrorsListed)
        {
            faults.Add(new Fault(file, Line: 0, Key: "", $"{_errorCount - MaxErrorsListed} more faults are not listed"));
        }

        if (_warningCount > MaxWarningsListed)
        {
            var message = $"{_warningCount - MaxWarningsListed} more warnings are not listed";
            faults.Add(new Fault(file, Line: 0, Key: "", message, IsWarning: true));
        }

        return new ReadResult<T>(HasErrors ? null : value, faults);
    }
}
