using System.CommandLine;

namespace AdmissionControl.Cli;

/// <summary>Adds groups of options to a command. The help lists options in the order in which they are added.</summary>
internal static class CommandExtensions
{
    public static void AddOptions(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    /// <summary>Adds options that may also be given as environment variables. See <see cref="Variables"/>.</summary>
    public static void AddOptionsWithVariables(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            Variables.Register(option);
            command.Add(option);
        }
    }
}
