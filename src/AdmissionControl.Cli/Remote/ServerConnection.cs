using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Cli;

/// <summary>A command's connection to one domain of a running server, with the calls that several commands make.</summary>
internal sealed class ServerConnection(GrpcChannel channel, Uri url, string domain, CancellationToken stop)
{
    private static readonly TimeSpan ShortTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongTimeout = TimeSpan.FromMinutes(5);

    public Uri Url => url;

    /// <summary>The domain's name, which is empty for the default domain.</summary>
    public string Domain => domain;

    public AdmissionService.AdmissionServiceClient Admission { get; } = new(channel);

    public OperatorService.OperatorServiceClient Operator { get; } = new(channel);

    /// <summary>Gives the capacities that are not the model's, by pool name: the overrides, and 0 for each pool that is down.</summary>
    public static Dictionary<string, long> GetChangedCapacities(GetStatusResponse status) =>
        status.Pools.Where(pool => pool.Overridden || pool.Down).ToDictionary(pool => pool.Name, pool => pool.Capacity);

    /// <summary>Creates the options for one ordinary call. It has a deadline, so that a hung server does not hang the command.</summary>
    public CallOptions ShortDeadline() => new(deadline: DateTime.UtcNow + ShortTimeout, cancellationToken: stop);

    /// <summary>Creates the options for one call that may take long, such as one that carries a plan.</summary>
    public CallOptions LongDeadline() => new(deadline: DateTime.UtcNow + LongTimeout, cancellationToken: stop);

    public async Task<GetStatusResponse> GetStatusAsync() =>
        await Operator.GetStatusAsync(new GetStatusRequest { Domain = domain }, ShortDeadline());

    /// <summary>
    /// Gives the format for amounts in the serving model's unit. If the server does not say which that is, they are plain numbers:
    /// the command's own call has succeeded by now, and its answer, such as a new lease's id, must not be lost.
    /// </summary>
    public async Task<AmountFormat> GetAmountFormatAsync()
    {
        try
        {
            var status = await GetStatusAsync();
            return new AmountFormat(status.Unit);
        }
        catch (RpcException)
        {
            return new AmountFormat(unit: null);
        }
    }

    /// <summary>Downloads and parses the plan that is being served.</summary>
    public async Task<(Plan Plan, long Version)> GetPlanAsync(Terminal terminal)
    {
        var response = await Operator.GetPlanAsync(new GetPlanRequest { Domain = domain }, LongDeadline());
        var file = new SourceFile("the server's plan", response.Plan.Memory);
        var plan = InputFiles.RequireValid(PlanFile.Read(file), terminal);
        return (plan, response.PlanVersion);
    }

    /// <summary>Applies a plan, and prints the server's warnings about it.</summary>
    public async Task<ApplyPlanResponse> ApplyPlanAsync(ApplyPlanRequest request, Terminal terminal)
    {
        var response = await Operator.ApplyPlanAsync(request, LongDeadline());
        terminal.Error.WriteLines(response.Warnings.Select(SafeText.Escape));
        return response;
    }

    /// <summary>Lists the leases that match a request's filters, from its page to the last.</summary>
    public async Task<List<ActiveLease>> ListLeasesAsync(ListLeasesRequest filters)
    {
        var request = new ListLeasesRequest(filters) { PageSize = ApiLimits.MaxLeasesInACall, Domain = domain };
        List<ActiveLease> leases = [];
        do
        {
            var page = await Operator.ListLeasesAsync(request, ShortDeadline());
            leases.AddRange(page.Leases);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);

        return leases;
    }
}
