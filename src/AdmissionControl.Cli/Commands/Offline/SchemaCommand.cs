using System.CommandLine;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Http;

namespace AdmissionControl.Cli;

/// <summary><c>admission schema</c> writes the JSON Schemas of our files, and the OpenAPI description of the HTTP routes.</summary>
internal sealed class SchemaCommand(Terminal terminal)
{
    private static readonly Schema[] Schemas =
    [
        new("model", "model.schema.json", FileSchemas.WriteModel),
        new("plan", "plan.schema.json", FileSchemas.WritePlan),
        new("classes", "classes.schema.json", FileSchemas.WriteClasses),
        new("credentials", "credentials.schema.json", FileSchemas.WriteCredentials),
        new("openapi", "openapi.json", OpenApiDescription.Write),
    ];

    private static readonly string Names = string.Join(", ", Schemas.Select(schema => schema.Name));

    private readonly Argument<string?> _name = new("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = $"One of {Names}." };
    private readonly Option<string?> _output = Options.Output("schema");
    private readonly Option<string?> _all = Options.Path("--all", "DIR", "Write all of them into this directory, which may be new.");

    public static Command Create(Terminal terminal) => new SchemaCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("schema", "Write a file format's JSON Schema for an editor, or the OpenAPI description.");
        command.Add(_name);
        command.Add(_output);
        command.Add(_all);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var name = parsed.GetValue(_name);
        var outputPath = parsed.GetValue(_output);
        if (parsed.GetValue(_all) is not { } directory)
        {
            WriteOne(name, outputPath);
            return;
        }

        if (name is not null || outputPath is not null)
        {
            throw CommandException.BadInput("--all names every file itself, so it takes no NAME and no --output");
        }

        WriteAll(directory);
    }

    private void WriteOne(string? name, string? outputPath)
    {
        if (name is null)
        {
            throw CommandException.BadInput($"give one of {Names}, or --all DIR");
        }

        if (Array.Find(Schemas, schema => schema.Name == name) is not { } chosen)
        {
            throw CommandException.BadInput($"there is no schema {SafeText.Quote(name)}; they are {Names}");
        }

        OutputFiles.Validate(outputPath);
        OutputFiles.Write(outputPath, chosen.Write(), terminal);
    }

    private void WriteAll(string directory)
    {
        Directory.CreateDirectory(directory);
        foreach (var schema in Schemas)
        {
            var path = Path.Combine(directory, schema.FileName);
            OutputFiles.Validate(path);
            OutputFiles.Write(path, schema.Write(), terminal);
            terminal.Out.WriteLine(SafeText.Escape(path));
        }
    }

    private sealed record Schema(string Name, string FileName, Func<byte[]> Write);
}
