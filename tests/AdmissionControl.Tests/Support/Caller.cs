using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Text.Json.Nodes;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Tests;

/// <summary>Calls a server on loopback, over gRPC and HTTP. Unlike the client library, it neither retries nor renews.</summary>
internal sealed class Caller : IDisposable
{
    public Caller(string grpcUrl, string httpUrl, string? token = null, SslClientAuthenticationOptions? tls = null)
    {
        GrpcUrl = grpcUrl;
        Channel = GrpcChannel.ForAddress(grpcUrl, new GrpcChannelOptions
        {
            HttpClient = CreateHttpClient(grpcUrl, token, tls),
            MaxReceiveMessageSize = null,
            DisposeHttpClient = true,
        });
        Http = CreateHttpClient(httpUrl, token, tls);
    }

    public string GrpcUrl { get; }

    public GrpcChannel Channel { get; }

    public HttpClient Http { get; }

    public AdmissionService.AdmissionServiceClient Admission => new(Channel);

    public OperatorService.OperatorServiceClient Operator => new(Channel);

    public async Task<DecideResponse> DecideAsync(string type = "flow", string requestId = "", double? ttlSeconds = null)
    {
        var request = new DecideRequest { RequestType = type, RequestId = requestId, Ttl = ToDuration(ttlSeconds) };
        return await Admission.DecideAsync(request);
    }

    /// <returns>Whether this call ended the lease.</returns>
    public async Task<bool> ReleaseAsync(string leaseId)
    {
        var response = await Admission.ReleaseAsync(new ReleaseRequest { LeaseId = leaseId });
        return response.Released;
    }

    public async Task<RenewResult> RenewAsync(string leaseId, double? ttlSeconds = null)
    {
        var request = new RenewRequest { LeaseIds = { leaseId }, Ttl = ToDuration(ttlSeconds) };
        var response = await Admission.RenewAsync(request);
        return response.Results.Single();
    }

    public async Task<GetStatusResponse> StatusAsync() => await Operator.GetStatusAsync(new GetStatusRequest());

    /// <returns>The version that the server gave the plan.</returns>
    public Task<long> ApplyAsync(Plan plan)
    {
        var file = ByteString.CopyFrom(PlanFile.Write(plan));
        return ApplyAsync(new ApplyPlanRequest { Plan = file });
    }

    /// <returns>The version that the server gave the plan.</returns>
    public async Task<long> ApplyAsync(ApplyPlanRequest request)
    {
        var response = await Operator.ApplyPlanAsync(request);
        return response.PlanVersion;
    }

    /// <summary>Sends any bytes as the one message of a gRPC call. Returns OK if a response comes, or else the call's status.</summary>
    public async Task<StatusCode> SendRawAsync(string service, string name, byte[] message, Metadata? headers = null)
    {
        var raw = Marshallers.Create<byte[]>(bytes => bytes, bytes => bytes);
        var method = new Method<byte[], byte[]>(MethodType.ServerStreaming, service, name, raw, raw);
        using var call = Channel.CreateCallInvoker().AsyncServerStreamingCall(method, host: null, new CallOptions(headers), message);

        var error = await Record.ExceptionAsync(() => call.ResponseStream.MoveNext(Eventually.Cancel));
        if (error is null)
        {
            return StatusCode.OK;
        }

        return Assert.IsType<RpcException>(error).StatusCode;
    }

    public async Task<bool> IsReadyAsync()
    {
        var response = await Http.GetAsync("/readyz");
        return response.IsSuccessStatusCode;
    }

    public Task<string> GetAsync(string path) => Http.GetStringAsync(path);

    public async Task<(HttpStatusCode Status, JsonNode Body)> PostAsync(string path, string body)
    {
        using var response = await Http.PostAsync(path, new StringContent(body));
        var json = await response.Content.ReadAsStringAsync();
        return (response.StatusCode, JsonNode.Parse(json)!);
    }

    public void Dispose()
    {
        Channel.Dispose();
        Http.Dispose();
    }

    private static HttpClient CreateHttpClient(string url, string? token, SslClientAuthenticationOptions? tls)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, EnableMultipleHttp2Connections = true, SslOptions = tls ?? new() };
        var client = new HttpClient(handler) { BaseAddress = new Uri(url), Timeout = Eventually.Timeout };
        if (token is not null)
        {
            client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token);
        }

        return client;
    }

    private static Duration? ToDuration(double? seconds)
    {
        if (seconds is null)
        {
            return null;
        }

        return TimeSpan.FromSeconds(seconds.Value).ToDuration();
    }
}
