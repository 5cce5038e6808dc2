using System.CommandLine;
using AdmissionControl.Cli;

namespace AdmissionControl.Tests.Compatibility;

public sealed class CommandLineTests
{
    [Fact]
    public void Every_released_command_argument_flag_and_variable_is_still_offered()
    {
        var root = App.CreateRoot(new Terminal(TextWriter.Null, TextWriter.Null, TimeProvider.System));
        Baseline.AssertStillOffered("commands", DescribeCommand(root, "admission"));
    }

    [Fact]
    public async Task Every_released_example_is_still_offered()
    {
        var run = await CommandRun.OfAsync("example");
        var names = run.Succeeded().Out.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Baseline.AssertStillOffered("examples", names.Select(name => $"admission example {name}"));
    }

    private static List<string> DescribeCommand(Command command, string path)
    {
        List<string> facts = [path];
        facts.AddRange(DescribeArguments(command, path));
        foreach (var option in command.Options)
        {
            facts.AddRange(DescribeOption(option, $"{path} {option.Name}"));
        }

        // Stated as a fact, so that a new flag that callers must give counts as a change.
        if (!command.Options.Any(option => option.Required))
        {
            facts.Add($"{path} has no required flag");
        }

        foreach (var subcommand in command.Subcommands)
        {
            foreach (var name in subcommand.Aliases.Prepend(subcommand.Name))
            {
                facts.AddRange(DescribeCommand(subcommand, $"{path} {name}"));
            }
        }

        return facts;
    }

    private static IEnumerable<string> DescribeArguments(Command command, string path)
    {
        foreach (var (index, argument) in command.Arguments.Index())
        {
            yield return $"{path} has {argument.Name} as argument {index + 1}";
            if (argument.Arity.MaximumNumberOfValues > 1)
            {
                yield return $"{path} takes {argument.Name} many times";
            }
        }

        // One fact for each count, so that a new optional argument passes and a new required one fails.
        var required = command.Arguments.Sum(argument => argument.Arity.MinimumNumberOfValues);
        for (var count = required; count <= command.Arguments.Count; count++)
        {
            yield return $"{path} accepts {count} argument(s)";
        }
    }

    private static IEnumerable<string> DescribeOption(Option option, string path)
    {
        if (option.Arity.MinimumNumberOfValues == 0)
        {
            yield return $"{path} needs no value";
        }

        if (option.Arity.MaximumNumberOfValues > 0)
        {
            yield return $"{path} takes a value";
        }

        foreach (var alias in option.Aliases)
        {
            yield return $"{path} has the alias {alias}";
        }

        if (Variables.NameOf(option) is { } variable)
        {
            yield return $"{path} has the variable {variable}";
        }

        // Options.Choice makes the help name, such as "text|json", from the same values that it accepts.
        if (option.HelpName is { } helpName && helpName.Contains('|'))
        {
            foreach (var choice in helpName.Split('|'))
            {
                yield return $"{path} accepts {choice}";
            }
        }
    }
}
