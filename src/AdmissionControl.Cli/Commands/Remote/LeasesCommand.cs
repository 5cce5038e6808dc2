using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission leases</c> lists the live leases of a running server, shows one, or follows what happens to them.</summary>
internal sealed class LeasesCommand(Terminal terminal)
{
    private readonly Argument<string?> _leaseId = new("LEASE_ID")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Show all about this one lease.",
    };

    private readonly Option<string?> _requestId = Options.RequestId("The same, by the id given to decide.");
    private readonly LeaseFilterOptions _filter = new();
    private readonly Option<string?> _link = Options.Name("--link", "LINK", "Only those that hold units on this link.");
    private readonly Option<string?> _node = Options.Name("--node", "NODE", "Only those that hold units on a link of this node.");
    private readonly Option<string?> _label = Options.Name("--label", "TEXT", "Only those with exactly this label.");
    private readonly Option<string?> _holder = Options.Name("--holder", "CALLER", "Only those that were granted to this caller.");
    private readonly Option<bool> _broken = Options.Flag("--broken", "Only those with a link or node that is down.");
    private readonly Option<bool> _watch = Options.Flag("--watch", "Print each break, revocation and expiry, until interrupted.");
    private readonly Option<bool> _json = Options.Json();

    /// <summary>The filters that a server from before Modify would silently ignore.</summary>
    private Option[] NewerFilters => [_link, _node, _label, _holder, _broken];

    public static Command Create(Terminal terminal) => new LeasesCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("leases", "List the live leases, show one, or watch what happens to them.");
        command.Add(_leaseId);
        command.AddOptions([_requestId, .. _filter.All, .. NewerFilters, _watch, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private Task RunAsync(ParseResult parsed, ServerConnection server, CancellationToken stop)
    {
        if (parsed.GetValue(_leaseId) is not null || Options.IsGiven(parsed, _requestId))
        {
            return ShowOneAsync(parsed, server);
        }

        if (parsed.GetValue(_watch))
        {
            Options.RejectIfGiven(parsed, [.. _filter.All, _link, _node, _broken], "does not go with --watch; --holder and --label do");
            var watch = new LeaseWatch(server, terminal)
            {
                Holder = parsed.GetValue(_holder),
                Label = parsed.GetValue(_label),
                PrintsJson = parsed.GetValue(_json),
            };
            return watch.RunAsync(stop);
        }

        return ListAsync(parsed, server);
    }

    private async Task ShowOneAsync(ParseResult parsed, ServerConnection server)
    {
        Options.RejectIfGiven(parsed, [.. _filter.All, .. NewerFilters, _watch], "does not go with LEASE_ID or --request-id");
        var request = new GetLeaseRequest
        {
            LeaseId = parsed.GetValue(_leaseId) ?? "",
            RequestId = parsed.GetValue(_requestId) ?? "",
            Domain = server.Domain,
        };

        var hasLeaseId = request.LeaseId.Length > 0;
        var hasRequestId = request.RequestId.Length > 0;
        if (hasLeaseId == hasRequestId)
        {
            throw CommandException.BadInput("give either LEASE_ID or --request-id ID");
        }

        var response = await server.Operator.GetLeaseAsync(request, server.ShortDeadline());
        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            var amounts = await server.GetAmountFormatAsync();
            terminal.Out.WriteLines(Table.Format(LeaseRows.Describe(response.Lease, amounts), leftAligned: [0, 1]));
        }
    }

    private async Task ListAsync(ParseResult parsed, ServerConnection server)
    {
        await OlderServer.RejectIfGivenAsync(parsed, NewerFilters, server);
        var leases = await server.ListLeasesAsync(new ListLeasesRequest
        {
            Pool = _filter.GetPool(parsed),
            RequestType = _filter.GetRequestType(parsed),
            Link = parsed.GetValue(_link) ?? "",
            Node = parsed.GetValue(_node) ?? "",
            Label = parsed.GetValue(_label) ?? "",
            Holder = parsed.GetValue(_holder) ?? "",
            Broken = parsed.GetValue(_broken),
        });

        // Behind a load balancer, in an upgrade, a page may come from an older replica than the one that was checked.
        var newerFilter = NewerFilters.FirstOrDefault(option => Options.IsGiven(parsed, option));
        if (newerFilter is not null && leases.Exists(lease => lease.Revision == 0))
        {
            throw OlderServer.CreateError(server.Url, newerFilter.Name);
        }

        if (parsed.GetValue(_json))
        {
            var allPages = new ListLeasesResponse { Leases = { leases } };
            terminal.Out.WriteLine(MessageJson.Format(allPages));
        }
        else
        {
            terminal.Out.WriteLines(LeaseView.FormatTable(leases, await server.GetAmountFormatAsync()));
        }
    }
}
