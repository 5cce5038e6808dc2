using System.CommandLine;
using AdmissionControl.Bandits;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using AdmissionControl.Server;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary>The <c>admission</c> program. It parses a command line, runs the command, and turns failures into messages.</summary>
internal static class App
{
    /// <summary>Creates the tree of every command, with its arguments and options.</summary>
    public static RootCommand CreateRoot(Terminal terminal) =>
        new("Admission control and routing: plan offline, then admit or block each request live.")
        {
            ExampleCommand.Create(terminal),
            ImportCommand.Create(terminal),
            CheckCommand.Create(terminal),
            SchemaCommand.Create(terminal),
            PlanCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            CompareCommand.Create(terminal),
            GenerateCommand.Create(terminal),
            BanditCommand.Create(terminal),
            ServeCommand.Create(terminal),
            ApplyCommand.Create(terminal),
            DecideCommand.Create(terminal),
            ModifyCommand.Create(terminal),
            ReleaseCommand.Create(terminal),
            StatusCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            LeasesCommand.Create(terminal),
            RevokeCommand.Create(terminal),
            LinkCommand.Create(terminal),
            CapacityCommand.Create(terminal),
            RollbackCommand.Create(terminal),
            ReplanCommand.Create(terminal),
            DriveCommand.Create(terminal),
            ExportCommand.Create(terminal),
            RestoreCommand.Create(terminal),
        };

    /// <summary>Runs one command line and returns its exit status.</summary>
    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken stop)
    {
        var root = CreateRoot(terminal);
        var parsed = Parse(root, args.Length == 0 ? ["--help"] : args);

        // Environment variables become arguments, so that they are validated exactly as options are.
        var variables = Variables.FindArguments(parsed, terminal);
        if (variables.Count > 0)
        {
            // Only top-level commands take variables, so the first argument is the command's name. They go straight after it.
            parsed = Parse(root, [args[0], .. variables.Select(variable => variable.Argument), .. args[1..]]);
        }

        try
        {
            var status = await InvokeAsync(parsed, terminal, stop);

            // With no arguments the help is shown, but that still counts as bad usage.
            return args.Length == 0 ? CommandException.BadInputStatus : status;
        }
        catch (Exception error) when (ToCommandException(error) is { } failure)
        {
            terminal.Error.WriteLines(failure.Lines.Select(SafeText.Escape));
            if (failure.Status == CommandException.BadInputStatus && variables.Count > 0)
            {
                var names = string.Join(", ", variables.Select(variable => variable.Name));
                terminal.Error.WriteLine($"These variables stood in for options: {names}");
            }

            return failure.Status;
        }
    }

    private static ParseResult Parse(RootCommand root, string[] args)
    {
        // A name can be any text, so an argument that starts with @ must not be read as a response file.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        return root.Parse(args, configuration);
    }

    private static async Task<int> InvokeAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        if (parsed.Errors.Count > 0)
        {
            throw CreateUsageError(parsed);
        }

        var configuration = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        return await parsed.InvokeAsync(configuration, stop);
    }

    /// <summary>Gives the message and exit status for an expected failure. Any other exception is a bug, and gives null.</summary>
    private static CommandException? ToCommandException(Exception error) => error switch
    {
        CommandException failure => failure,
        PlanningException or NotSolvedException => CommandException.BadInput(error.Message),
        BadFileException badFile => CommandException.BadFile(badFile.Faults),
        OperationCanceledException => CommandException.Failed("stopped"),
        IOException or UnauthorizedAccessException or StoreException => CommandException.Failed(error.Message),
        _ => null,
    };

    private static CommandException CreateUsageError(ParseResult parsed)
    {
        var lines = DescribeParseErrors(parsed).Select(problem => $"error: {problem}").ToList();
        lines.Add($"See \"{GetFullName(parsed.CommandResult.Command)} --help\".");
        return new CommandException(CommandException.BadInputStatus, lines);
    }

    private static IEnumerable<string> DescribeParseErrors(ParseResult parsed)
    {
        if (parsed.UnmatchedTokens.Count == 0)
        {
            return parsed.Errors.Select(error => error.Message);
        }

        var command = parsed.CommandResult.Command;
        var subcommandNames = command.Subcommands.Select(subcommand => subcommand.Name);
        var optionNames = command.Options.Select(option => option.Name);

        var unexpected = parsed.UnmatchedTokens[0];
        var suggestion = Spelling.Suggest(unexpected, [.. subcommandNames, .. optionNames]);
        return [$"{SafeText.Quote(unexpected)} is not expected here{suggestion}"];
    }

    /// <summary>Gives a command's name as the user types it, such as <c>admission bandit index</c>.</summary>
    private static string GetFullName(Command command)
    {
        if (command is RootCommand)
        {
            return "admission";
        }

        if (command.Parents.FirstOrDefault() is Command parent and not RootCommand)
        {
            return $"admission {parent.Name} {command.Name}";
        }

        return $"admission {command.Name}";
    }
}
