using System.CommandLine;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary><c>admission generate</c> writes a random model. Its first line gives the command that makes the same model again.</summary>
internal sealed class GenerateCommand(Terminal terminal)
{
    private readonly Option<long?> _seed = Options.Seed();

    private readonly Option<int?> _pools = Options.Number("--pools", "N", "Default: drawn from 10 to 20.", min: 1, max: 10_000);

    private readonly Option<int?> _types = Options.Number(
        "--types", "N", "Request types. Default: drawn from 2 to 5.", min: 1, max: 100_000);

    private readonly Option<string?> _output = Options.Output("model");

    public static Command Create(Terminal terminal) => new GenerateCommand(terminal).Build();

    private static string FormatCommandLine(long seed, int? poolCount, int? typeCount)
    {
        var commandLine = $"admission generate --seed {seed}";
        if (poolCount is not null)
        {
            commandLine += $" --pools {poolCount}";
        }

        if (typeCount is not null)
        {
            commandLine += $" --types {typeCount}";
        }

        return commandLine;
    }

    private Command Build()
    {
        var command = new Command("generate", "Make a random model like those of the paper's section 5.");
        command.AddOptions([_seed, _pools, _types, _output]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var outputPath = parsed.GetValue(_output);
        OutputFiles.Validate(outputPath);

        var seed = parsed.GetValue(_seed) ?? Options.DefaultSeed;
        var poolCount = parsed.GetValue(_pools);
        var typeCount = parsed.GetValue(_types);
        var model = RandomModels.Draw(seed, poolCount, typeCount);

        var yaml = ModelFile.Write(model, $"Made by: {FormatCommandLine(seed, poolCount, typeCount)}");
        OutputFiles.Write(outputPath, yaml, terminal);
    }
}
