using System.CommandLine;
using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Cli;

/// <summary>Guards the options that came with Modify. A server from before then would ignore their fields, and say nothing.</summary>
internal static class OlderServer
{
    /// <summary>Ends the command if any of these options was given, and the server is too old to know it.</summary>
    public static async Task RejectIfGivenAsync(ParseResult parsed, IEnumerable<Option> options, ServerConnection server)
    {
        var given = options.FirstOrDefault(option => Options.IsGiven(parsed, option));
        if (given is not null && !await HasGetLeaseAsync(server))
        {
            throw CreateError(server.Url, given.Name);
        }
    }

    public static CommandException CreateError(Uri serverUrl, string feature) =>
        CommandException.Failed($"{serverUrl.GetLeftPart(UriPartial.Authority)} is of an older release, without {feature}; upgrade it");

    /// <summary>GetLease came in the same release as the options. It changes nothing, and every role may call it.</summary>
    private static async Task<bool> HasGetLeaseAsync(ServerConnection server)
    {
        try
        {
            await server.Operator.GetLeaseAsync(new GetLeaseRequest { LeaseId = "none", Domain = server.Domain }, server.ShortDeadline());
            return true;
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.NotFound or StatusCode.Unimplemented)
        {
            return error.StatusCode == StatusCode.NotFound;
        }
    }
}
