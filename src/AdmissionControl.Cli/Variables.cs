using System.CommandLine;
using System.Runtime.CompilerServices;

namespace AdmissionControl.Cli;

/// <summary>Lets an environment variable stand in for an option that is not given: ADMISSION_TLS_KEY for --tls-key.</summary>
internal static class Variables
{
    private static readonly ConditionalWeakTable<Option, string> Names = [];

    public static T FromEnvironment<T>(this T option)
        where T : Option
    {
        Names.AddOrUpdate(option, $"ADMISSION_{option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant()}");
        return option;
    }

    public static Command AllFromEnvironment(this Command command)
    {
        command.Options.ToList().ForEach(option => option.FromEnvironment());
        return command;
    }

    /// <summary>The variable that stands in for an option, or null if none does.</summary>
    public static string? NameOf(Option option) => Names.TryGetValue(option, out var name) ? name : null;

    /// <summary>The variables that apply, each with the argument that it amounts to.</summary>
    public static List<(string Variable, string Argument)> For(ParseResult parsed, Terminal terminal)
    {
        List<(string, string)> found = [];
        foreach (var option in parsed.CommandResult.Command.Options.Where(option => parsed.GetResult(option) is not { Implicit: false }))
        {
            if (Names.TryGetValue(option, out var name) && terminal.Variable(name) is { Length: > 0 } value)
            {
                found.Add((name,
                    $"{option.Name}={(option is not Option<bool> ? value : value switch { "1" => "true", "0" => "false", _ => value })}"));
            }
        }

        return found;
    }
}
