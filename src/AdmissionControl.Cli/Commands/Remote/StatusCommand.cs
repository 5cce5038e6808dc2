using System.CommandLine;
using AdmissionControl.Server;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary><c>admission status</c> shows a running server's plan and pools, once or every second.</summary>
internal sealed class StatusCommand(Terminal terminal)
{
    private const string CursorHome = "\e[H";
    private const string LineWrapOff = "\e[?7l";
    private const string LineWrapOn = "\e[?7h";
    private const string ClearRestOfLine = "\e[K";
    private const string ClearRestOfScreen = "\e[J";

    private static readonly TimeSpan WatchPeriod = TimeSpan.FromSeconds(1);

    private readonly Option<bool> _watch = Options.Flag("--watch", "Show it afresh each second, until interrupted.");
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new StatusCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("status", "Show the serving plan and how full each pool is.");
        command.AddOptions([_watch, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(WatchPeriod, terminal.Time);
        await ShowAsync(parsed, server);
        if (!parsed.GetValue(_watch))
        {
            return;
        }

        try
        {
            while (await timer.WaitForNextTickAsync(stop))
            {
                await RefreshAsync(parsed, server);
            }
        }
        catch (Exception error) when (error is (OperationCanceledException or RpcException) && stop.IsCancellationRequested)
        {
            // An interrupt is the normal way to end a watch.
        }
    }

    private async Task ShowAsync(ParseResult parsed, ServerConnection server)
    {
        var status = await server.GetStatusAsync();
        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(status));
        }
        else if (RedrawsInPlace(parsed))
        {
            Redraw(StatusView.Format(status, maxLines: Console.WindowHeight - 1));
        }
        else
        {
            terminal.Out.WriteLines(StatusView.Format(status));
        }
    }

    /// <summary>Shows the status again. An unreachable server is not an error here, because a watch is most useful in a restart.</summary>
    private async Task RefreshAsync(ParseResult parsed, ServerConnection server)
    {
        try
        {
            await ShowAsync(parsed, server);
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded)
        {
            const string Message = "The server does not answer; still trying.";
            if (RedrawsInPlace(parsed))
            {
                Redraw([Message]);
            }
            else
            {
                terminal.Error.WriteLine(Message);
            }
        }
    }

    private bool RedrawsInPlace(ParseResult parsed) => parsed.GetValue(_watch) && terminal.OutIsScreen && !parsed.GetValue(_json);

    /// <summary>Overwrites the screen from the top, with line wrap off meanwhile. Clearing the screen first would flicker.</summary>
    private void Redraw(IEnumerable<string> lines)
    {
        var text = string.Concat(lines.Select(line => $"{line}{ClearRestOfLine}\n"));
        terminal.Out.Write($"{CursorHome}{LineWrapOff}{text}{LineWrapOn}{ClearRestOfScreen}");
    }
}
