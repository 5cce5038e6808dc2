using System.CommandLine;
using AdmissionControl.Bandits;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>The <c>admission bandit</c> commands, which each read a bandit file and print one report on it.</summary>
internal sealed class BanditCommand(Terminal terminal, Func<BanditFile, CancellationToken, BanditCommand.Report> compute)
{
    private readonly Argument<string> _file = new("FILE") { Description = "A bandit file, in YAML or JSON." };
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal)
    {
        var index = new BanditCommand(terminal, ComputeIndices);
        var bound = new BanditCommand(terminal, ComputeBounds);
        var evaluate = new BanditCommand(terminal, EvaluateRules);
        return new Command("bandit", "Indices, bounds and rules for any finite competitors.")
        {
            index.Build("index", "Compute each competitor's Gittins or Whittle indices, and a queue's priorities."),
            bound.Build("bound", "Compute the first- and second-order bounds, and the optimum where it is small."),
            evaluate.Build("evaluate", "Compute what each rule earns, beside the bounds."),
        };
    }

    private static Report ComputeIndices(BanditFile file, CancellationToken stop)
    {
        List<string> lines = [];
        List<object> competitorsJson = [];
        if (file.Contest is { } contest)
        {
            var evaluation = new Evaluation(contest, stop);
            foreach (var (competitor, indexing) in contest.Competitors.Zip(evaluation.Indexings))
            {
                lines.AddRange(BanditView.FormatIndices(competitor, indexing));
                competitorsJson.Add(new { competitor.Name, Indexable = indexing.IsIndexable, indexing.Indices, indexing.Reversal });
            }
        }

        object? queueJson = null;
        if (file.Queue is { } queue)
        {
            List<(JobClass Job, double KlimovIndex)> priorities = [.. queue.Zip(Klimov.Indices(queue))];
            lines.AddRange(BanditView.FormatPriorities(priorities));
            queueJson = priorities.Select(entry => new { entry.Job.Name, CMu = Klimov.CMu(entry.Job), Klimov = entry.KlimovIndex });
        }

        return new Report(new { Competitors = competitorsJson, Queue = queueJson }, lines);
    }

    private static Report ComputeBounds(BanditFile file, CancellationToken stop)
    {
        var contest = RequireContest(file);
        var bounds = new Evaluation(contest, stop).Bounds;
        return new Report(bounds, BanditView.FormatValues(contest, bounds, rules: []));
    }

    private static Report EvaluateRules(BanditFile file, CancellationToken stop)
    {
        var contest = RequireContest(file);
        var evaluation = new Evaluation(contest, stop);
        var bounds = evaluation.Bounds;
        var rules = evaluation.Rules;

        var json = new { bounds.FirstOrder, bounds.SecondOrder, bounds.Optimum, Rules = rules, evaluation.Conditions };
        var table = BanditView.FormatValues(contest, bounds, rules);
        var conclusion = BanditView.FormatConclusion(contest, evaluation);
        return new Report(json, table.Concat(conclusion));
    }

    private static Contest RequireContest(BanditFile file)
    {
        if (file.Contest is null)
        {
            throw CommandException.BadInput("this file has no competitors; a queue has only priorities, which \"index\" gives");
        }

        return file.Contest;
    }

    private Command Build(string name, string description)
    {
        var command = new Command(name, description);
        command.Add(_file);
        command.Add(_json);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var file = InputFiles.Read(parsed.GetRequiredValue(_file), BanditFile.Read, terminal);

        // The linear programming solver cannot be interrupted, so it runs on another thread and an interrupt does not wait for it.
        var report = await Task.Run(() => compute(file, stop), stop).WaitAsync(stop);

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(JsonOutput.Format(report.Json));
        }
        else
        {
            terminal.Out.WriteLines(report.Lines);
        }
    }

    /// <summary>A result in both of its forms: an object to serialize for <c>--json</c>, and lines of text.</summary>
    internal sealed record Report(object Json, IEnumerable<string> Lines);
}
