using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Ends a command with lines for standard error and an exit status.</summary>
internal sealed class CommandException(int status, IReadOnlyList<string> lines) : Exception(string.Join('\n', lines))
{
    /// <summary>The exit status when the input was valid but the work could not be done.</summary>
    public const int FailedStatus = 1;

    /// <summary>The exit status when the command line or an input file is wrong.</summary>
    public const int BadInputStatus = 2;

    public int Status { get; } = status;

    public IReadOnlyList<string> Lines { get; } = lines;

    public static CommandException Failed(string message) => new(FailedStatus, [$"error: {message}"]);

    public static CommandException BadInput(string message) => new(BadInputStatus, [$"error: {message}"]);

    /// <summary>Reports every fault of an input file, each on its own line.</summary>
    public static CommandException BadFile(IEnumerable<Fault> faults) => new(BadInputStatus, [.. faults.Select(fault => fault.ToString())]);
}
