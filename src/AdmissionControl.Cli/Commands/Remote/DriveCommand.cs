using System.CommandLine;

namespace AdmissionControl.Cli;

/// <summary><c>admission drive</c> sends a running server the traffic that its model describes, and reports the results.</summary>
internal sealed class DriveCommand(Terminal terminal)
{
    // A run that reaches less than this share of the requested speed gets a warning.
    private const double MinShareOfSpeed = 0.9;

    private static readonly TimeSpan DefaultDuration = TimeSpan.FromSeconds(30);

    private readonly Option<TimeSpan?> _duration = Options.Duration(
        "--duration", "How long to run, in real time. Default: 30s.", max: TimeSpan.FromDays(7));

    private readonly Option<double?> _speed = Options.Number(
        "--speed", "X", "Play the traffic this many times faster than life. Default: 1.", min: 0.001, max: 1_000_000_000);

    private readonly Option<double?> _load = Options.Number(
        "--load", "X", "The arrival rates, as a multiple of the model's. Default: 1.", min: 0.001, max: 1000);

    private readonly Option<long?> _seed = Options.Seed();
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new DriveCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("drive", "Play the serving model's own traffic against a server. It releases all that it takes.");
        command.AddOptions([_duration, _speed, _load, _seed, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server, CancellationToken stop)
    {
        var (plan, _) = await server.GetPlanAsync(terminal);
        var model = plan.Model.WithLoad(parsed.GetValue(_load) ?? 1);
        var settings = new DriveSettings(
            Duration: parsed.GetValue(_duration) ?? DefaultDuration,
            Speed: parsed.GetValue(_speed) ?? 1,
            Seed: parsed.GetValue(_seed) ?? Options.DefaultSeed);

        var driver = new Driver(server, model, settings, terminal);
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
            terminal.Error.WriteLine($"warning: the calls kept up with only {report.Speed:G3} times life, not {settings.Speed}");
        }

        if (report.FailedCalls > 0)
        {
            throw CommandException.Failed($"{TextFormat.Count(report.FailedCalls, "call")} failed, the first with: {report.FirstFailure}");
        }
    }
}
