using System.CommandLine;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary>The part that is common to every command that calls a running server.</summary>
internal static class RemoteCommand
{
    /// <summary>
    /// Adds the connection options to a command, and sets its action. The action gets a connection to the server,
    /// and a call that fails ends the command with a message and an exit status.
    /// </summary>
    public static void SetRemoteAction(this Command command, Terminal terminal, Func<ParseResult, ServerConnection, Task> action) =>
        command.SetRemoteAction(terminal, (parsed, server, _) => action(parsed, server));

    /// <summary>The same, for an action that does more than make calls and so must watch for an interrupt itself.</summary>
    public static void SetRemoteAction(
        this Command command, Terminal terminal, Func<ParseResult, ServerConnection, CancellationToken, Task> action)
    {
        var options = new ConnectionOptions();
        command.AddOptionsWithVariables(options.All);
        command.SetAction(RunAsync);

        async Task RunAsync(ParseResult parsed, CancellationToken stop)
        {
            using var channel = options.CreateChannel(parsed, terminal);
            var server = new ServerConnection(channel, options.GetUrl(parsed), options.GetDomain(parsed), stop);
            try
            {
                await action(parsed, server, stop);
            }
            catch (RpcException error)
            {
                stop.ThrowIfCancellationRequested();
                throw RpcErrors.ToCommandException(error, server.Url);
            }
        }
    }
}
