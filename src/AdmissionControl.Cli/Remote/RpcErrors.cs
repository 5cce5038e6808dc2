using System.Security.Authentication;
using Google.Rpc;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary>Turns a failed gRPC call into a message that tells the user what to check, and an exit status.</summary>
internal static class RpcErrors
{
    public static CommandException ToCommandException(RpcException error, Uri serverUrl)
    {
        var server = serverUrl.GetLeftPart(UriPartial.Authority);
        var violations = error.GetRpcStatus()?.GetDetail<BadRequest>()?.FieldViolations ?? [];
        switch (error.StatusCode)
        {
            case StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.AlreadyExists:
                // The status's own message already gives the first violation.
                var otherViolations = violations.Skip(1).Select(violation => violation.Description);
                return new CommandException(CommandException.BadInputStatus, [$"error: {error.Status.Detail}", .. otherViolations]);

            case StatusCode.DeadlineExceeded:
                return CommandException.Failed($"{server} did not answer in time");

            case StatusCode.Unimplemented:
                return OlderServer.CreateError(serverUrl, "the call that this command needs");

            case StatusCode.Unauthenticated:
                return CommandException.Failed($"{error.Status.Detail}; give --token-file, ADMISSION_TOKEN, or --cert and --key");
        }

        // Only a failure on the client's side has an exception attached. Any other status came from the server.
        if (error.Status.DebugException is { } cause)
        {
            return CommandException.Failed(DescribeConnectionFailure(cause, server));
        }

        return CommandException.Failed(error.Status.Detail);
    }

    private static string DescribeConnectionFailure(Exception cause, string server)
    {
        var rootCause = cause.GetBaseException();
        if (cause.InnerException is AuthenticationException)
        {
            return $"TLS with {server} failed: {rootCause.Message.TrimEnd('.')}. Check --ca, and that the server has TLS on.";
        }

        if (rootCause is HttpProtocolException or HttpIOException)
        {
            return $"{server} broke off or does not speak gRPC; --server takes the --grpc address, not the --http one, "
                + "with https:// if the server has TLS on. It also breaks off from a --cert that it does not believe.";
        }

        return $"cannot reach {server}: {rootCause.Message}. Is \"admission serve\" running there?";
    }
}
