using System.CommandLine;
using AdmissionControl.Core;

namespace AdmissionControl.Cli;

/// <summary><c>admission drive</c> sends a running server the traffic that a model describes, and reports the results.</summary>
internal sealed class DriveCommand(Terminal terminal)
{
    // A run that reaches less than this share of the requested speed gets a warning.
    private const double MinShareOfSpeed = 0.9;

    private static readonly TimeSpan DefaultDuration = TimeSpan.FromSeconds(30);

    private readonly Option<TimeSpan?> _duration = Options.Duration(
        "--duration", "How long to run, in real time. Default: 30s.", max: TimeSpan.FromDays(7));

    private readonly Option<double?> _speed = Options.Number(
        "--speed", "X", "Play the traffic this many times faster than life. Default: 1.", min: 0.001, max: 1_000_000_000);

    private readonly Option<double?> _load = Options.Load("The arrival rates, as a multiple of the model's. Default: 1.");

    private readonly Option<string?> _model = Options.Path(
        "--model", "FILE", "Play this model's request types and demands. Default: the serving model's.");

    private readonly Option<long?> _seed = Options.Seed();
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new DriveCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("drive", "Play a model's traffic against a server. It releases all that it takes.");
        command.AddOptions([_duration, _speed, _load, _model, _seed, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private Model ChooseModel(ParseResult parsed, Model servingModel)
    {
        var model = servingModel;
        if (parsed.GetValue(_model) is { } path)
        {
            model = InputFiles.ReadModel(path, terminal);
            DrivenModelCheck.Run(model, servingModel, terminal);
        }

        if (!model.HasForecast)
        {
            throw CommandException.BadInput("the model has no demands and no request types to play; name one that has with --model FILE");
        }

        return model.WithLoad(parsed.GetValue(_load) ?? 1);
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server, CancellationToken stop)
    {
        var (plan, _) = await server.GetPlanAsync(terminal);
        var model = ChooseModel(parsed, plan.Model);
        var traffic = new OfferedTraffic(model, plan.Model, parsed.GetValue(_seed) ?? Options.DefaultSeed);
        var settings = new DriveSettings(parsed.GetValue(_duration) ?? DefaultDuration, parsed.GetValue(_speed) ?? 1);

        var driver = new Driver(server, model, traffic, settings, terminal);
        var report = await driver.RunAsync(stop);

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(JsonOutput.Format(report));
        }
        else
        {
            terminal.Out.WriteLines(report.Format());
        }

        if (report.Speed < MinShareOfSpeed * settings.Speed)
        {
            var reached = ReadableNumber.Format(report.Speed);
            terminal.Error.WriteLine($"warning: the calls kept up with only {reached} times life, not {settings.Speed:#,0.######}");
        }

        if (report.FailedCalls > 0)
        {
            throw CommandException.Failed($"{TextFormat.Count(report.FailedCalls, "call")} failed, the first with: {report.FirstFailure}");
        }
    }
}
