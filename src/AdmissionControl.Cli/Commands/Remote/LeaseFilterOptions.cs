using System.CommandLine;

namespace AdmissionControl.Cli;

/// <summary>The options that select leases, which <c>leases</c> and <c>revoke</c> share. A filter that is not given is empty.</summary>
internal sealed class LeaseFilterOptions
{
    private readonly Option<string?> _pool = Options.Name("--pool", "POOL", "Only those that hold units of this pool.");
    private readonly Option<string?> _requestType = Options.Name("--type", "TYPE", "Only those of this request type.");

    public Option[] All => [_pool, _requestType];

    public string GetPool(ParseResult parsed) => parsed.GetValue(_pool) ?? "";

    public string GetRequestType(ParseResult parsed) => parsed.GetValue(_requestType) ?? "";
}
