using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Reads the files that a command is given. Warnings go to standard error, and errors end the command.</summary>
internal static class InputFiles
{
    public static SourceFile Open(string path, Terminal terminal) => RequireValid(SourceFile.Open(path), terminal);

    public static Model ReadModel(string path, Terminal terminal) => Read(path, ModelFile.Read, terminal);

    /// <summary>Opens a file and parses it with <paramref name="parse"/>.</summary>
    public static T Read<T>(string path, Func<SourceFile, ReadResult<T>> parse, Terminal terminal)
        where T : class
    {
        var file = Open(path, terminal);
        return RequireValid(parse(file), terminal);
    }

    /// <summary>Prints a file's warnings and returns its value, or ends the command with all of its faults.</summary>
    public static T RequireValid<T>(ReadResult<T> result, Terminal terminal)
        where T : class
    {
        if (result.Value is null)
        {
            throw CommandException.BadFile(result.Faults);
        }

        terminal.Error.WriteLines(result.Faults.Select(fault => fault.ToString()));
        return result.Value;
    }
}
