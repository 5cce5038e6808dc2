using System.CommandLine;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission capacity</c> overrides a pool's capacity, such as when a link slows, or clears the override.</summary>
internal sealed class CapacityCommand(Terminal terminal)
{
    private readonly Argument<string> _pool = new("POOL") { Description = "A pool of the serving model." };
    private readonly Argument<string?> _units = new("UNITS")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A whole number in the model's unit, or a speed such as 2.5G. 0 closes the pool.",
    };

    private readonly Option<bool> _clear = Options.Flag("--clear", "Go back to the model's capacity.");
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new CapacityCommand(terminal).Build();

    private static string Describe(PoolStatus pool, AmountFormat amounts)
    {
        // The capacity is the one that the user has just set, so it is not rounded. Nor is a use that fills it exactly.
        var useFormat = pool.Used == pool.Capacity ? amounts.Exact : amounts.Distinguishing(pool.Used, pool.Capacity);
        var usage = $"{pool.Name} has a capacity of {amounts.Exact.Format(pool.Capacity)}, with {useFormat.Format(pool.Used)} in use";
        if (pool.Down)
        {
            return $"{usage}; it admits nothing while its link or one of its nodes is down.";
        }

        if (pool.Used > pool.Capacity)
        {
            return $"{usage}; it admits nothing until enough of its leases end or are revoked.";
        }

        return $"{usage}.";
    }

    private Command Build()
    {
        var command = new Command("capacity", "Override a pool's capacity until it is cleared, and list the leases on it.");
        command.Add(_pool);
        command.Add(_units);
        command.AddOptions([_clear, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task<long?> ReadUnitsAsync(ParseResult parsed, ServerConnection server)
    {
        if (parsed.GetValue(_units) is not { } text)
        {
            return null;
        }

        if (!AmountText.IsValid(text, min: 0))
        {
            throw CommandException.BadInput(
                $"{_units.Name}: expected {AmountText.DescribeExpected(min: 0)}, but found {SafeText.Quote(text)}");
        }

        return await AmountText.ToUnitsAsync(_units.Name, text, min: 0, server);
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = new SetPoolCapacityRequest
        {
            Pool = parsed.GetRequiredValue(_pool),
            Capacity = await ReadUnitsAsync(parsed, server),
            Clear = parsed.GetValue(_clear),
            Domain = server.Domain,
        };
        if (request.Clear == request.Capacity.HasValue)
        {
            throw CommandException.BadInput("give either UNITS or --clear");
        }

        // The response holds only the first page of the pool's leases.
        var response = await server.Operator.SetPoolCapacityAsync(request, server.ShortDeadline());
        if (response.NextPageToken.Length > 0)
        {
            var remaining = await server.ListLeasesAsync(new ListLeasesRequest { Pool = request.Pool, PageToken = response.NextPageToken });
            response.Leases.AddRange(remaining);
            response.NextPageToken = "";
        }

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
            return;
        }

        var amounts = await server.GetAmountFormatAsync();
        terminal.Out.WriteLine(SafeText.Escape(Describe(response.Pool, amounts)));
        if (!request.Clear)
        {
            terminal.Out.WriteLines(LeaseView.FormatTable(response.Leases, amounts));
        }
    }
}
