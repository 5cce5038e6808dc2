using System.CommandLine;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary><c>admission example</c> lists the example files that are embedded in the program, or writes one of them.</summary>
internal sealed class ExampleCommand(Terminal terminal)
{
    private readonly Argument<string?> _name = new("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = "Leave it out to list them." };
    private readonly Option<string?> _output = Options.Output("example");

    public static Command Create(Terminal terminal) => new ExampleCommand(terminal).Build();

    private static byte[] ReadResource(string fileName)
    {
        using var resource = typeof(ExampleCommand).Assembly.GetManifestResourceStream(fileName)!;
        using var content = new MemoryStream();
        resource.CopyTo(content);
        return content.ToArray();
    }

    private Command Build()
    {
        var command = new Command("example", "Write one of the example files that come with this tool.");
        command.Add(_name);
        command.Add(_output);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var fileNames = typeof(ExampleCommand).Assembly.GetManifestResourceNames();
        if (parsed.GetValue(_name) is not { } name)
        {
            terminal.Out.WriteLines(fileNames.Order(StringComparer.Ordinal));
            return;
        }

        // An example may be named with or without its extension.
        var filesByName = fileNames.ToDictionary(file => Path.GetFileNameWithoutExtension(file));
        if (!filesByName.TryGetValue(Path.GetFileNameWithoutExtension(name), out var fileName))
        {
            var knownNames = string.Join(", ", filesByName.Keys.Order(StringComparer.Ordinal));
            throw CommandException.BadInput($"there is no example {SafeText.Quote(name)}; they are {knownNames}");
        }

        var outputPath = parsed.GetValue(_output);
        OutputFiles.Validate(outputPath);
        OutputFiles.Write(outputPath, ReadResource(fileName), terminal);
    }
}
