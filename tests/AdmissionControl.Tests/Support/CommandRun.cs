using System.Text.Json.Nodes;
using AdmissionControl.Cli;

namespace AdmissionControl.Tests;

/// <summary>The exit status and output of a command. <c>OfAsync</c> runs the <c>admission</c> command in this process.</summary>
internal sealed record CommandRun(int Status, string Out, string Error)
{
    /// <summary>The output, parsed as JSON. The test fails if the command did.</summary>
    public JsonNode Json => JsonNode.Parse(Succeeded().Out)!;

    public static Task<CommandRun> OfAsync(params string[] args) => OfAsync(TimeProvider.System, Eventually.Cancel, args);

    public static Task<CommandRun> OfAsync(TimeProvider time, CancellationToken stop, params string[] args) =>
        OfAsync(time, variables: [], args, stop);

    public static Task<CommandRun> OfAsync(Dictionary<string, string> variables, params string[] args) =>
        OfAsync(TimeProvider.System, variables, args, Eventually.Cancel);

    public static async Task<CommandRun> OfAsync(
        TimeProvider time, Dictionary<string, string> variables, string[] args, CancellationToken stop)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var terminal = new Terminal(output, error, time) { Variables = variables };

        var status = await App.RunAsync(args, terminal, stop);
        return new CommandRun(status, output.ToString(), error.ToString());
    }

    /// <summary>Asserts that the exit status is 0, and returns this run.</summary>
    public CommandRun Succeeded()
    {
        Assert.True(Status == 0, $"exit status {Status}: {Error}");
        return this;
    }

    public void AssertFailed(int status, string message)
    {
        Assert.Contains(message, Error);
        Assert.Equal(status, Status);
    }
}
