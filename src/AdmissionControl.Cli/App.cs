using System.CommandLine;
using AdmissionControl.Bandits;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using AdmissionControl.Server;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

internal static class App
{
    /// <summary>The tree of every command, with its arguments and options.</summary>
    public static RootCommand CreateRoot(Terminal terminal) =>
        new("Admission control and routing: plan offline, then admit or block each request live.")
        {
            ExampleCommand.Create(terminal),
            ImportCommand.Create(terminal),
            CheckCommand.Create(terminal),
            PlanCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            CompareCommand.Create(terminal),
            GenerateCommand.Create(terminal),
            BanditCommand.Create(terminal),
            ServeCommand.Create(terminal),
            ApplyCommand.Create(terminal),
            DecideCommand.Create(terminal),
            ReleaseCommand.Create(terminal),
            StatusCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            LeaseCommands.Leases(terminal),
            LeaseCommands.Revoke(terminal),
            LeaseCommands.Capacity(terminal),
            RollbackCommand.Create(terminal),
            ReplanCommand.Create(terminal),
            DriveCommand.Create(terminal),
            ArchiveCommands.Export(terminal),
            ArchiveCommands.Restore(terminal),
        };

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken stop)
    {
        var root = CreateRoot(terminal);

        // Names are any text, so one that starts with @ is not a file of arguments.
        var syntax = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, syntax);
        var variables = Variables.For(parsed, terminal);
        parsed = variables.Count == 0 ? parsed : root.Parse([args[0], .. variables.Select(set => set.Argument), .. args[1..]], syntax);
        try
        {
            if (parsed.Errors.Count > 0)
            {
                throw UsageOf(parsed);
            }

            var streams = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            var status = await parsed.InvokeAsync(streams, stop);
            return args.Length == 0 ? CommandException.BadInputStatus : status;
        }
        catch (Exception error) when (Explain(error) is { } failure)
        {
            foreach (var line in failure.Lines)
            {
                terminal.Error.WriteLine(SafeText.Escape(line));
            }

            if (failure.Status == CommandException.BadInputStatus && variables.Count > 0)
            {
                terminal.Error.WriteLine(
                    $"These variables stood in for options: {string.Join(", ", variables.Select(set => set.Variable))}");
            }

            return failure.Status;
        }
    }

    private static CommandException? Explain(Exception error) => error switch
    {
        CommandException failure => failure,
        PlanningException or NotSolvedException => CommandException.BadInput(error.Message),
        BadFileException bad => new CommandException(CommandException.BadInputStatus, [.. bad.Faults.Select(fault => $"{fault}")]),
        OperationCanceledException => CommandException.Failed("stopped"),
        IOException or UnauthorizedAccessException or StoreException => CommandException.Failed(error.Message),
        _ => null,
    };

    private static CommandException UsageOf(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var known = command.Subcommands.Select(sub => sub.Name).Concat(command.Options.Select(option => option.Name)).ToList();
        IEnumerable<string> problems = parsed.UnmatchedTokens is [var first, ..]
            ? [$"{SafeText.Quote(first)} is not expected here{Spelling.Suggest(first, known)}"]
            : parsed.Errors.Select(error => error.Message);
        var parent = command.Parents.FirstOrDefault() is Command and not RootCommand and var group ? $"{group.Name} " : "";
        var help = command is RootCommand ? "admission --help" : $"admission {parent}{command.Name} --help";
        return new CommandException(
            CommandException.BadInputStatus, [.. problems.Select(problem => $"error: {problem}"), $"See \"{help}\"."]);
    }
}
