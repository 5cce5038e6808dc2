using System.CommandLine;
using System.Runtime.CompilerServices;

namespace AdmissionControl.Cli;

/// <summary>Lets an environment variable supply an option that is not given, such as ADMISSION_TLS_KEY for --tls-key.</summary>
internal static class Variables
{
    private static readonly ConditionalWeakTable<Option, string> Names = [];

    /// <summary>Gives an option a variable, whose name is derived from the option's.</summary>
    public static void Register(Option option)
    {
        var suffix = option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant();
        Names.AddOrUpdate(option, $"ADMISSION_{suffix}");
    }

    /// <summary>Gives the name of an option's variable, or null if it has none.</summary>
    public static string? NameOf(Option option) => Names.TryGetValue(option, out var name) ? name : null;

    /// <summary>Finds the variables that are set for options missing from the command line, each with its equivalent argument.</summary>
    public static List<(string Name, string Argument)> FindArguments(ParseResult parsed, Terminal terminal)
    {
        List<(string Name, string Argument)> found = [];
        foreach (var option in parsed.CommandResult.Command.Options)
        {
            if (Options.IsGiven(parsed, option) || NameOf(option) is not { } name)
            {
                continue;
            }

            var value = terminal.GetVariable(name);
            if (!string.IsNullOrEmpty(value))
            {
                found.Add((name, ToArgument(option, value)));
            }
        }

        return found;
    }

    private static string ToArgument(Option option, string value)
    {
        if (option is Option<bool>)
        {
            value = value switch
            {
                "1" => "true",
                "0" => "false",
                _ => value,
            };
        }

        return $"{option.Name}={value}";
    }
}
