using Grpc.AspNetCore.Server;
using Grpc.Core;
using Grpc.Health.V1;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Compatibility;

public sealed class RouteTests
{
    [Fact]
    public async Task Every_released_HTTP_route_and_gRPC_method_is_still_served()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var endpoints = server.Server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>().ToList();
        List<string> facts = [.. endpoints.SelectMany(DescribeEndpoint)];

        // A probe may ask for the health of the whole server, by the empty name, or of one service.
        var services = endpoints.SelectMany(endpoint => endpoint.Metadata.OfType<GrpcMethodMetadata>())
            .Select(grpc => grpc.Method.ServiceName);
        foreach (var service in services.Distinct().Append(""))
        {
            if (await ReportsHealthAsync(server.Caller, service))
            {
                facts.Add($"gRPC health of \"{service}\"");
            }
        }

        Baseline.AssertStillOffered("routes", facts);
    }

    private static IEnumerable<string> DescribeEndpoint(RouteEndpoint endpoint)
    {
        if (endpoint.Metadata.GetMetadata<GrpcMethodMetadata>() is { } grpc)
        {
            return [$"gRPC {grpc.Method.FullName} {grpc.Method.Type}"];
        }

        // These routes only tell a caller that there is no such call.
        var parameters = endpoint.RoutePattern.Parameters;
        if (parameters.Any(parameter => parameter.IsCatchAll || parameter.Name.StartsWith("unimplemented", StringComparison.Ordinal)))
        {
            return [];
        }

        // A route that names no method answers all of them. Probes and scrapers use these two.
        var methods = endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET", "HEAD"];
        return methods.Select(method => $"HTTP {method} {endpoint.RoutePattern.RawText}");
    }

    private static async Task<bool> ReportsHealthAsync(Caller caller, string service)
    {
        try
        {
            var health = new Health.HealthClient(caller.Channel);
            await health.CheckAsync(new HealthCheckRequest { Service = service }, cancellationToken: Eventually.Cancel);
            return true;
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.NotFound or StatusCode.Unimplemented)
        {
            return false;
        }
    }
}
