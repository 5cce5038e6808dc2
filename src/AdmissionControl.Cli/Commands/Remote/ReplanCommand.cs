using System.CommandLine;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary>
/// <c>admission replan</c> plans for the traffic that a server has measured, and applies the plan if it earns more.
/// With <c>--every</c> it runs a round on that schedule, and an early round whenever an override or a link's state changes.
/// </summary>
internal sealed class ReplanCommand(Terminal terminal)
{
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(500);

    private readonly Option<TimeSpan?> _every = Options.Duration(
        "--every", "Go on, each time on the latest traffic, and at once when a capacity or a link changes.", max: TimeSpan.FromDays(30));

    private readonly Option<double?> _minGain = Options.Number(
        "--min-gain",
        "SHARE",
        $"The least sure gain that is applied; 0.01 is 1%. Default: {Replanner.DefaultLeastGain}, or less where little is refused.",
        min: 0.0,
        max: 1.0);

    private readonly Option<bool> _dryRun = Options.Flag("--dry-run", "Say what it would gain, and change nothing.");
    private readonly Option<long?> _seed = Options.Seed();
    private readonly Option<bool> _json = Options.Json();

    // The server's totals when the last scheduled round began, and when the one before it did.
    private TrafficTotals _latestTotals = TrafficTotals.Empty;
    private TrafficTotals _previousTotals = TrafficTotals.Empty;

    // The capacities, other than the model's, that the last round planned for.
    private Dictionary<string, long> _plannedCapacities = [];

    private long? _lastScheduledRoundTimestamp;
    private long _roundCount;

    public static Command Create(Terminal terminal) => new ReplanCommand(terminal).Build();

    /// <returns>The version that the server gave the plan.</returns>
    private static async Task<long> ApplyAsync(ServerConnection server, Plan plan, long expectedVersion)
    {
        var request = new ApplyPlanRequest
        {
            Plan = UnsafeByteOperations.UnsafeWrap(PlanFile.Write(plan)),
            Source = "replan",
            ExpectedVersion = expectedVersion,
            Domain = server.Domain,
        };
        var response = await server.Operator.ApplyPlanAsync(request, server.LongDeadline());
        return response.PlanVersion;
    }

    private static string DescribeOutcome(RoundResult result)
    {
        if (result.Applied)
        {
            return $"Plan version {result.PlanVersion} is serving.";
        }

        if (result.GainsEnough)
        {
            return "It would be applied.";
        }

        return $"Version {result.PlanVersion} goes on serving.";
    }

    private Command Build()
    {
        var command = new Command("replan", "Plan for a server's measured traffic and present capacities, and apply the plan if it gains.");
        command.AddOptions([_every, _minGain, _dryRun, _seed, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server, CancellationToken stop)
    {
        if (parsed.GetValue(_every) is { } period)
        {
            await RunUntilStoppedAsync(parsed, server, period, stop);
        }
        else
        {
            await RunRoundAsync(parsed, server, isEarly: false, stop);
        }
    }

    private async Task RunUntilStoppedAsync(ParseResult parsed, ServerConnection server, TimeSpan period, CancellationToken stop)
    {
        var lastError = "";
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await RunRoundIfNeededAsync(parsed, server, period, stop);
                lastError = "";
            }
            catch (RpcException error) when (error.StatusCode is not (StatusCode.InvalidArgument or StatusCode.PermissionDenied))
            {
                // The server may be restarting, or someone else applied a plan first. An error that repeats is printed only once.
                var message = string.Join(' ', RpcErrors.ToCommandException(error, server.Url).Lines);
                if (message != lastError && !stop.IsCancellationRequested)
                {
                    terminal.Error.WriteLine(SafeText.Escape(message));
                }

                lastError = message;
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // An interrupt is the normal way to end this loop.
            }

            await Task.Delay(PollPeriod, terminal.Time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task RunRoundIfNeededAsync(ParseResult parsed, ServerConnection server, TimeSpan period, CancellationToken stop)
    {
        var isDue = _lastScheduledRoundTimestamp is not { } last || terminal.Time.GetElapsedTime(last) >= period;
        if (isDue)
        {
            var start = terminal.Time.GetTimestamp();
            await RunRoundAsync(parsed, server, isEarly: false, stop);
            _lastScheduledRoundTimestamp = start;
            return;
        }

        var capacities = ServerConnection.GetChangedCapacities(await server.GetStatusAsync());
        if (!capacities.ToHashSet().SetEquals(_plannedCapacities))
        {
            await RunRoundAsync(parsed, server, isEarly: true, stop);
        }
    }

    /// <param name="isEarly">
    /// Whether a change of capacity started the round ahead of schedule. Little traffic may have been measured since the last round,
    /// so an early round also uses the period before that one.
    /// </param>
    private async Task RunRoundAsync(ParseResult parsed, ServerConnection server, bool isEarly, CancellationToken stop)
    {
        var (servingPlan, version) = await server.GetPlanAsync(terminal);
        var capacities = ServerConnection.GetChangedCapacities(await server.GetStatusAsync());
        var traffic = await server.Operator.GetTrafficAsync(new GetTrafficRequest { Domain = server.Domain }, server.LongDeadline());
        var totals = TrafficTotals.From(traffic);
        var observed = totals.Since(isEarly ? _previousTotals : _latestTotals);

        var seed = (parsed.GetValue(_seed) ?? Options.DefaultSeed) + _roundCount;
        _roundCount++;
        var model = DemandEstimate.Of(TrafficEstimate.Of(servingPlan.Model, observed.ByType), observed.ByClass);
        var (plan, contest) = ProgressLine.Run(terminal, job => Replanner.ProposeFor(model, servingPlan, capacities, seed, job), stop);

        var gainsEnough = Replanner.IsWorthApplying(servingPlan, plan, contest);
        if (parsed.GetValue(_minGain) is { } minGain)
        {
            gainsEnough = contest.GainsMoreThan(minGain);
        }

        var shouldApply = gainsEnough && !parsed.GetValue(_dryRun);
        if (shouldApply)
        {
            version = await ApplyAsync(server, plan, expectedVersion: version);
        }

        _plannedCapacities = capacities;
        if (!isEarly)
        {
            _previousTotals = _latestTotals;
            _latestTotals = totals;
        }

        Print(new RoundResult(observed, contest, gainsEnough, shouldApply, version), json: parsed.GetValue(_json));
    }

    private void Print(RoundResult result, bool json)
    {
        var arrivals = result.Observed.Arrivals;
        var seconds = result.Observed.Seconds;
        if (json)
        {
            terminal.Out.WriteLine(JsonOutput.Format(new
            {
                result.Applied,
                result.PlanVersion,
                Arrivals = arrivals,
                Seconds = seconds,
                result.Contest.Old,
                result.Contest.New,
                result.Contest.Gain,
            }));
            return;
        }

        var sample = $"{TextFormat.Count(arrivals, "arrival")} in {TextFormat.Duration(seconds)}";
        terminal.Out.WriteLine($"From {sample}: {TextFormat.Describe(result.Contest)}. {DescribeOutcome(result)}");
    }

    /// <summary>What one round measured and did. The plan version is the one that is serving after the round.</summary>
    private sealed record RoundResult(TrafficTotals Observed, PlanContest Contest, bool GainsEnough, bool Applied, long PlanVersion);
}
