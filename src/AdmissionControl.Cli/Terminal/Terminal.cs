using System.Text;

namespace AdmissionControl.Cli;

/// <summary>A command's output streams, clock and environment variables. Tests supply their own.</summary>
/// <param name="Out">Receives results.</param>
/// <param name="Error">Receives progress, warnings and errors.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, TimeProvider Time)
{
    /// <summary>Whether <see cref="Out"/> is an interactive terminal, and not a file or a pipe.</summary>
    public bool OutIsScreen { get; init; }

    /// <summary>Whether <see cref="Error"/> is an interactive terminal, and not a file or a pipe.</summary>
    public bool ErrorIsScreen { get; init; }

    /// <summary>The environment variables.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    public static Terminal ForCurrentProcess()
    {
        // A plan that is piped to a file must be UTF-8 whatever the locale says.
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        var variableNames = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        return new Terminal(Console.Out, Console.Error, TimeProvider.System)
        {
            OutIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
            Variables = variableNames.ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name) ?? ""),
        };
    }

    public string? GetVariable(string name) => Variables.GetValueOrDefault(name);
}
