using System.Net;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Server;

public sealed class AccessTests : IDisposable
{
    private const string Callers = """
        version: 1
        callers:
          vera: {role: viewer, token: secret-of-the-viewer}
          pce: {role: controller, token: secret-of-the-controller}
          olga: {role: operator, token: secret-of-the-operator}
          edge: {role: controller, certificate: edge-1}
          both: {role: operator, token: secret-of-the-careful, certificate: laptop}
        """;

    private static readonly string[] Roles = ["nobody", "viewer", "controller", "operator"];

    // Written out apart from the server's own table, so that a new call must be given its role here too.
    private static readonly Dictionary<string, string> MinimumRoles = new Dictionary<string, string>
    {
        ["nobody"] = "Check, Watch, /healthz, /readyz, GET /openapi.json, GET /, GET /status.css, GET /status.js",
        ["viewer"] = "GetStatus, GetPlan, Explain, GetLease, ListLeases, GetTraffic, ServerReflectionInfo, /metrics, "
            + "GET /v1/status, GET /v1/plan, GET /v1/explain, GET /v1/lease, GET /v1/leases, GET /v1/traffic",
        ["controller"] = "Decide, Release, Renew, Modify, Exchange, SetLinkState, WatchLeases, "
            + "POST /v1/decide, POST /v1/release, POST /v1/renew, POST /v1/modify, POST /v1/link, GET /v1/watch",
        ["operator"] = "ApplyPlan, RevokeLeases, SetPoolCapacity, POST /v1/plan, POST /v1/revoke, POST /v1/capacity",
    }.SelectMany(role => role.Value.Split(", "), (role, call) => (call, role.Key)).ToDictionary();

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData(null, "nobody")]
    [InlineData("secret-of-no-one-at-all", "nobody")]
    [InlineData("secret-of-the-careful", "nobody")]
    [InlineData("secret-of-the-viewer", "viewer")]
    [InlineData("secret-of-the-controller", "controller")]
    [InlineData("secret-of-the-operator", "operator")]
    public async Task Every_call_and_route_lets_in_only_its_roles(string? token, string role)
    {
        await using var server = await StartAsync();
        using var caller = server.CallerWith(token);
        var routes = server.Server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Where(route => route.RoutePattern.Parameters.Count == 0);
        HashSet<string> tried = [];
        foreach (var route in routes)
        {
            var (name, code) = await TryRouteAsync(caller, route);
            Assert.True(MinimumRoles.ContainsKey(name), $"{name} is a new call. Give it a role in {nameof(MinimumRoles)}.");
            var expected = ExpectedStatus(role, MinimumRoles[name]);
            Assert.Equal(
                (name, expected), (name, code is StatusCode.Unauthenticated or StatusCode.PermissionDenied ? code : StatusCode.OK));
            tried.Add(name);
        }

        Assert.Equal(MinimumRoles.Keys.Order(), tried.Order());
        Assert.DoesNotContain(server.Log, line => line.Contains("secret-of"));
    }

    [Fact]
    public async Task A_changed_file_takes_effect_and_a_bad_one_does_not()
    {
        await using var server = await StartAsync();
        using var old = server.CallerWith("secret-of-the-viewer");
        using var rotated = server.CallerWith("secret-of-the-new-viewer");
        await old.StatusAsync();
        Replace("callers.yaml", Callers.Replace("of-the-viewer", "of-the-new-viewer"));
        await server.AdvanceUntilLoggedAsync("Reloaded");
        Assert.Equal(StatusCode.Unauthenticated, (await Assert.ThrowsAsync<RpcException>(old.StatusAsync)).StatusCode);

        Replace("callers.yaml", "version: 1\ncallers: {secret-of-the-viewer: viewer}");
        await server.AdvanceUntilLoggedAsync("was refused");
        Assert.Equal(1, (await rotated.StatusAsync()).PlanVersion);
        Assert.DoesNotContain(server.Log, line => line.Contains("secret-of"));
    }

    [Theory]
    [InlineData("a: {role: secret-0123456789, token: secret-0123456789}", "role: expected viewer, controller or operator")]
    [InlineData("a: {role: viewer, token:secret-0123456789}", "unknown key")]
    [InlineData("a: secret-0123456789", "expected a map with role, token, certificate")]
    [InlineData("a: {role: viewer, token: *secret-0123456789}", "not valid YAML")]
    [InlineData("a: {role: viewer, token: secret}", "token: must be 16 to 1024")]
    [InlineData("a: {role: viewer}", "needs a token, a certificate or both")]
    [InlineData("{a: {role: viewer, token: &t secret-0123456789}, b: {role: operator, token: *t}}", "has the same token")]
    public void A_fault_in_the_file_gives_its_line_and_no_secret(string callers, string message)
    {
        var faults = string.Join('\n', CredentialsFile.Read(Plans.Text($"version: 1\ncallers:\n  {callers}")).Faults);
        Assert.StartsWith("file:3: ", faults);
        Assert.Contains(message, faults);
        Assert.DoesNotContain("secret", faults);
    }

    [Fact]
    public void Credentials_of_version_1_are_read() => Assert.Equal(
        [new Credential("pce", Role.Controller, "an-example-and-no-secret", null), new Credential("alice", Role.Operator, null, "alice")],
        CredentialsFile.Read(SourceFile.Open(Repository.Fixture("v1/credentials.yaml")).Valid()).Valid());

    [Fact]
    public async Task A_client_certificate_counts_only_if_it_is_believed_and_listed()
    {
        var ours = new TestCertificateAuthority(_directory, "ours");
        var theirs = new TestCertificateAuthority(_directory, "theirs");
        await using var server = await StartAsync(ours.Issue("server") with { ClientCa = ours.File });

        Assert.Equal(HttpStatusCode.OK, await DecideAsync(null, ours.Issue("edge-1")));
        Assert.Equal(HttpStatusCode.OK, await DecideAsync("secret-of-the-controller", null));
        Assert.Equal(HttpStatusCode.OK, await DecideAsync("secret-of-the-careful", ours.Issue("laptop")));
        Assert.Equal(HttpStatusCode.Unauthorized, await DecideAsync(null, ours.Issue("laptop")));
        Assert.Equal(HttpStatusCode.Unauthorized, await DecideAsync(null, ours.Issue("stranger")));
        Assert.Equal(HttpStatusCode.Unauthorized, await DecideAsync(null, null));
        await Assert.ThrowsAsync<HttpRequestException>(() => DecideAsync(null, theirs.Issue("edge-1")));
        await Assert.ThrowsAsync<HttpRequestException>(() => DecideAsync(null, ours.Issue("edge-1", expired: true)));

        async Task<HttpStatusCode> DecideAsync(string? token, TlsFiles? own)
        {
            using var caller = server.CallerWith(token, ours.CreateClientOptions(own));
            return (await caller.PostAsync("/v1/decide", """{"requestType": "flow"}""")).Status;
        }
    }

    [Fact]
    public async Task New_certificates_and_authorities_are_used_without_a_restart()
    {
        var first = new TestCertificateAuthority(_directory, "ca");
        await using var server = await StartAsync(first.Issue("server") with { ClientCa = first.File });
        using var connected = server.CallerWith(null, first.CreateClientOptions(first.Issue("edge-1")));
        await connected.DecideAsync();

        var second = new TestCertificateAuthority(_directory, "ca");
        second.Issue("server");
        var tls = second.CreateClientOptions(second.Issue("edge-1"));
        await server.AdvanceUntilLoggedAsync("Reloaded " + _directory["server.crt"]);
        await server.AdvanceUntilLoggedAsync("Reloaded " + second.File);
        using var fresh = server.CallerWith(null, tls);
        Assert.True((await fresh.DecideAsync()).Admitted && (await connected.DecideAsync()).Admitted);
    }

    [Fact]
    public async Task Commands_take_credentials_and_the_log_says_who_changed_what()
    {
        var ca = new TestCertificateAuthority(_directory, "ca");
        await using var server = await StartAsync(ca.Issue("server") with { ClientCa = ca.File });
        var edge = ca.Issue("edge-1");
        var plan = _directory.Write("plan.json", PlanFile.Write(Plans.Link(5)));
        string[] to = ["--server", server.Caller.GrpcUrl, "--ca", ca.File];

        (await CommandRun.OfAsync(["status", .. to[..2]])).AssertFailed(1, "Check --ca");
        (await CommandRun.OfAsync(["status", .. to])).AssertFailed(1, "give --token-file");
        (await CommandRun.OfAsync(["decide", "flow", .. to, "--cert", edge.Certificate, "--key", edge.Key])).Succeeded();
        (await CommandRun.OfAsync(["apply", plan, .. to, "--token-file", _directory.Write("token", "secret-of-the-viewer\r\n")]))
            .AssertFailed(1, "\"vera\" is a viewer, and this call needs the role operator");
        Dictionary<string, string> variables =
            new() { ["ADMISSION_TOKEN"] = "secret-of-the-operator", ["ADMISSION_SERVER"] = to[1], ["ADMISSION_CA"] = ca.File };
        (await CommandRun.OfAsync(variables, "apply", plan)).Succeeded();
        Assert.Contains("default: Plan version 2 from plan.json is serving, applied by \"olga\" at 127.0.0.1", server.Log);
    }

    private static StatusCode ExpectedStatus(string role, string minimumRole)
    {
        if (Array.IndexOf(Roles, role) >= Array.IndexOf(Roles, minimumRole))
        {
            return StatusCode.OK;
        }

        if (role == "nobody")
        {
            return StatusCode.Unauthenticated;
        }

        return StatusCode.PermissionDenied;
    }

    /// <summary>Sends an empty request to a gRPC or HTTP route. Returns its name in <see cref="MinimumRoles"/>, and the status.</summary>
    private static async Task<(string Name, StatusCode Code)> TryRouteAsync(Caller caller, RouteEndpoint route)
    {
        var path = route.RoutePattern.RawText!;
        var method = route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods.Single();

        // The path of a gRPC method is /package.Service/Method.
        if (path.Split('/') is ["", var service, var call] && service.Contains('.'))
        {
            return (call, await caller.SendRawAsync(service, call, message: []));
        }

        return ($"{method} {path}".Trim(), await TryHttpAsync(caller, method ?? "GET", path));
    }

    /// <summary>Returns the gRPC equivalent of a refusal of access, or OK for any other response.</summary>
    private static async Task<StatusCode> TryHttpAsync(Caller caller, string method, string path)
    {
        var request = new HttpRequestMessage(new HttpMethod(method), path);
        using var response = await caller.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return response.StatusCode switch
        {
            HttpStatusCode.Unauthorized => StatusCode.Unauthenticated,
            HttpStatusCode.Forbidden => StatusCode.PermissionDenied,
            _ => StatusCode.OK,
        };
    }

    /// <summary>Replaces a file by renaming another over it, so that the server never reads it half written.</summary>
    private void Replace(string name, string text) => File.Move(_directory.Write("draft", text), _directory[name], overwrite: true);

    private Task<TestServer> StartAsync(TlsFiles? tls = null)
    {
        var options = new ServerOptions { CredentialsFile = _directory.Write("callers.yaml", Callers), Tls = tls };
        return TestServer.StartAsync(Plans.Link(100), options);
    }
}
