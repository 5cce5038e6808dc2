using System.CommandLine;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary><c>admission restore</c> fills an empty store from an archive that <c>export</c> wrote.</summary>
internal sealed class RestoreCommand(Terminal terminal)
{
    private readonly ArchiveOptions _options = new();

    public static Command Create(Terminal terminal) => new RestoreCommand(terminal).Build();

    private static Dictionary<string, int> Restore(string path, IStorage storage)
    {
        try
        {
            using var archive = File.OpenRead(path);
            return Archive.Restore(archive, path, storage);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or FileNotFoundException)
        {
            throw CommandException.BadInput($"{path} is not a whole export: {error.Message}");
        }
    }

    private Command Build()
    {
        var command = new Command("restore", "Fill an empty store from an export.");
        _options.AddTo(command);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var path = _options.GetPath(parsed);
        using var storage = _options.OpenStore(parsed, terminal, mustExist: false);

        var leasesByDomain = Restore(path, storage);
        terminal.Out.WriteLines(LeaseView.FormatCounts(leasesByDomain));
    }
}
