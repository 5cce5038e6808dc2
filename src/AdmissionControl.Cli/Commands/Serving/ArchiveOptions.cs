using System.CommandLine;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary>The archive file and the store that <c>export</c> and <c>restore</c> copy between.</summary>
internal sealed class ArchiveOptions
{
    private readonly Argument<string> _file = new("FILE") { Description = "The export, a ZIP file." };
    private readonly StoreOptions _store = new();

    public void AddTo(Command command)
    {
        command.Add(_file);
        command.AddOptionsWithVariables(_store.All);
    }

    public string GetPath(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_file);
        if (path == "-")
        {
            throw CommandException.BadInput("FILE must name a file");
        }

        return path;
    }

    /// <summary>Opens the store, which must be a durable one.</summary>
    /// <param name="mustExist">Whether a missing SQLite directory is an error.</param>
    public IStorage OpenStore(ParseResult parsed, Terminal terminal, bool mustExist)
    {
        var storage = _store.Open(parsed, terminal, mustExist);
        if (storage is null)
        {
            throw CommandException.BadInput($"{parsed.CommandResult.Command.Name} needs a store that lasts");
        }

        return storage;
    }
}
