using System.CommandLine;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary><c>admission export</c> copies the contents of a store into an archive file.</summary>
internal sealed class ExportCommand(Terminal terminal)
{
    private readonly ArchiveOptions _options = new();

    public static Command Create(Terminal terminal) => new ExportCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("export", "Write every domain's leases and plans to one file. Grants made afterwards are not in it.");
        _options.AddTo(command);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var path = _options.GetPath(parsed);
        using var storage = _options.OpenStore(parsed, terminal, mustExist: true);
        OutputFiles.Validate(path);

        using var archive = new MemoryStream();
        var leasesByDomain = Archive.Export(storage, archive);
        if (leasesByDomain.Count == 0)
        {
            throw CommandException.Failed("the store is empty");
        }

        OutputFiles.Write(path, archive.ToArray(), terminal, isSecret: true);
        terminal.Out.WriteLines(LeaseView.FormatCounts(leasesByDomain));
    }
}
