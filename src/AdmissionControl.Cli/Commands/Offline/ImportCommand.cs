using System.CommandLine;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary><c>admission import</c> turns a network file and its demands into a model.</summary>
internal sealed class ImportCommand(Terminal terminal)
{
    private const int BytesPerMebibyte = 1024 * 1024;
    private const double OneBitInMegabits = 1e-6;

    private readonly Argument<string> _network = new("NETWORK")
    {
        Description = "A list of links in CSV or Excel, a NetBox export, SNDlib, GraphML, GML, node-link or SDX JSON, or RFC 8345.",
    };

    private readonly Option<bool> _graph = Options.Flag(
        "--graph", "Make a model for requests by their ends, with demands in place of request types and pools for each parallel link.");

    private readonly Option<bool> _noDemands = Options.Flag("--no-demands", "With --graph: import the links alone, with no traffic.");

    private readonly Option<string?> _demands = Options.Path(
        "--demands", "FILE", "An SNDlib matrix, or a list or matrix in CSV or Excel. Default: the network's own, or a gravity model.");

    private readonly Option<Speed?> _capacity = Options.Custom<Speed?>(
        "--capacity",
        "N",
        "For links that have none: Mbit/s, or a speed such as 10G.",
        expected: $"{Speed.Expected}, from 1 and with no marks between thousands",
        ParseCapacity);

    private readonly Option<bool> _shared = Options.Flag("--shared", "One pool for both directions of a link.");

    private readonly Option<double?> _load = Options.Load("Scale the demands to this multiple of what the network can carry.");

    private readonly Option<int?> _pairs = Options.Number(
        "--pairs",
        "N",
        $"Keep only the largest demands. Default: all, or {ImportOptions.DefaultGravityPairs} of a gravity model.",
        min: 1,
        max: Importer.MaxPatterns);

    private readonly Option<int?> _paths = Options.Number(
        "--paths",
        "K",
        "The K shortest paths of each demand and, unless K is 1, detours around links that they all share. "
        + $"Default: the file's own paths, or {ImportOptions.DefaultPaths}.",
        min: 1,
        max: 100);

    private readonly Option<string?> _pathLength = Options.Choice(
        "--by", "What makes a path short. Default: hops.", choices: ["hops", "metric", "distance"]);

    private readonly Option<string?> _classes = Options.Path("--classes", "FILE", "Service classes. Default: three, sized to the links.");

    private readonly Option<ModelUnit?> _modelUnit = Options.Custom(
        "--model-unit",
        "UNIT",
        "The unit of the model and its requests. Default: Mbit/s, or a smaller one if a link or a class needs it.",
        expected: "bit/s, kbit/s, Mbit/s or Gbit/s",
        ModelUnit.Parse);

    private readonly ImportTableOptions _tables = new();

    private readonly Option<string?> _output = Options.Output("model");

    /// <summary>The options that affect the model. Those that were given are recorded in a comment at its top.</summary>
    private Option[] ModelOptions =>
        [_graph, _noDemands, _demands, _capacity, _shared, _load, _pairs, _paths, _pathLength, _classes, _modelUnit, .. _tables.All];

    public static Command Create(Terminal terminal) => new ImportCommand(terminal).Build();

    private static Speed? ParseCapacity(string text)
    {
        var speed = NumberMarks.LooksGrouped(text) ? null : Speed.Parse(text);
        return speed is { Value: >= 1 } or { HasUnit: true, Value: >= OneBitInMegabits } ? speed : null;
    }

    private static string QuoteIfNeeded(string argument)
    {
        if (argument.Any(" ()<>*#".Contains))
        {
            return $"\"{argument}\"";
        }

        return argument;
    }

    private Command Build()
    {
        var command = new Command("import", "Make a model from a network file.");
        command.Add(_network);
        command.AddOptions([_output, .. ModelOptions]);
        command.SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), stop));
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        RejectOptionsWithNoEffect(parsed);
        var networkPath = parsed.GetRequiredValue(_network);
        var outputPath = parsed.GetValue(_output);
        OutputFiles.Validate(outputPath, networkPath, parsed.GetValue(_demands), parsed.GetValue(_classes));

        var result = Import(parsed, networkPath, stop);
        var imported = InputFiles.RequireValid(result, terminal);
        var model = imported.Model;

        var yaml = ModelFile.Write(model, [$"Made by: {FormatCommandLine(parsed)}", .. imported.Report]);
        if (yaml.Length > FileLimits.MaxBytes)
        {
            var advice = parsed.GetValue(_graph) ? "use fewer --pairs" : "use fewer --pairs or --paths";
            throw CommandException.BadInput($"the model would pass the limit of {FileLimits.MaxBytes / BytesPerMebibyte} MiB; {advice}");
        }

        OutputFiles.Write(outputPath, yaml, terminal);
        terminal.Error.WriteLines(imported.ReadableReport.Select(SafeText.Escape));
        terminal.Error.WriteLine($"Model: {TextFormat.Describe(model)}");
    }

    private void RejectOptionsWithNoEffect(ParseResult parsed)
    {
        if (parsed.GetValue(_graph))
        {
            Options.RejectIfGiven(parsed, [_paths, _pathLength], "does not go with --graph, where each request may take any path");
        }

        if (parsed.GetValue(_demands) is null)
        {
            Options.RejectIfGiven(parsed, _tables.ForDemandFile, "needs --demands");
        }

        if (!parsed.GetValue(_noDemands))
        {
            return;
        }

        if (!parsed.GetValue(_graph))
        {
            throw CommandException.BadInput("--no-demands needs --graph, because request types are made from demands");
        }

        Options.RejectIfGiven(parsed, [_demands, _load, _pairs, _tables.DemandUnit], "does not go with --no-demands");
    }

    private ReadResult<Imported> Import(ParseResult parsed, string networkPath, CancellationToken stop)
    {
        var options = ReadImportOptions(parsed);
        var network = InputFiles.Open(networkPath, terminal);
        if (parsed.GetValue(_graph))
        {
            return new GraphImporter(network, options, model => ConcurrentFlow.FindLoad(model, stop)).Run(stop);
        }

        return new Importer(network, options, Throughput.LoadOf).Run(stop);
    }

    private ImportOptions ReadImportOptions(ParseResult parsed)
    {
        var options = new ImportOptions
        {
            Capacity = parsed.GetValue(_capacity),
            Shared = parsed.GetValue(_shared),
            Load = parsed.GetValue(_load),
            Pairs = parsed.GetValue(_pairs),
            Paths = parsed.GetValue(_paths),
            NoDemands = parsed.GetValue(_noDemands),
            ModelUnit = parsed.GetValue(_modelUnit),
            LinkTable = _tables.ReadForLinks(parsed),
            DemandTable = _tables.ReadForDemands(parsed),
        };

        if (parsed.GetValue(_pathLength) is { } pathLength)
        {
            options = options with { By = Enum.Parse<PathLength>(pathLength, ignoreCase: true) };
        }

        if (parsed.GetValue(_demands) is { } demandsPath)
        {
            options = options with { Demands = InputFiles.Open(demandsPath, terminal) };
        }

        if (parsed.GetValue(_classes) is { } classesPath)
        {
            options = options with { Classes = InputFiles.Read(classesPath, ClassesFile.Read, terminal) };
        }

        return options;
    }

    /// <summary>Formats the command line that makes the same model again.</summary>
    private string FormatCommandLine(ParseResult parsed)
    {
        List<string> arguments = [parsed.GetRequiredValue(_network)];
        foreach (var option in ModelOptions)
        {
            if (parsed.GetResult(option) is not { Implicit: false } given)
            {
                continue;
            }

            // A flag that may be given several times is repeated for each of its values.
            var withValues = given.Tokens.SelectMany(token => new[] { option.Name, token.Value });
            arguments.AddRange(withValues.DefaultIfEmpty(option.Name));
        }

        return $"admission import {string.Join(' ', arguments.Select(QuoteIfNeeded))}";
    }
}
