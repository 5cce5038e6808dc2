using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Grpc.Reflection.V1;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Stream = Grpc.Core.AsyncDuplexStreamingCall<Grpc.Reflection.V1.ServerReflectionRequest, Grpc.Reflection.V1.ServerReflectionResponse>;

namespace AdmissionControl.Tests.Schemas;

/// <summary>The two versions of reflection have the same messages on the wire, so these tests use those of v1 for both.</summary>
public sealed class ReflectionTests : IDisposable
{
    private const string Callers = "{version: 1, callers: {vera: {role: viewer, token: secret-of-the-viewer}}}";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("v1")]
    [InlineData("v1alpha")]
    public async Task It_describes_exactly_the_calls_that_are_served(string version)
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        using var stream = Open(server.Caller, version);

        var listed = await AskAsync(stream, new() { ListServices = "" });
        List<string> described = [];
        foreach (var name in listed.ListServicesResponse.Service.Select(service => service.Name))
        {
            var files = await FetchFilesAsync(stream, name);
            var service = files.SelectMany(file => file.Services).Single(service => service.FullName == name);
            described.AddRange(service.Methods.Select(method => $"/{name}/{method.Name}"));
        }

        var served = server.Server.Services.GetRequiredService<EndpointDataSource>().Endpoints
            .SelectMany(endpoint => endpoint.Metadata.OfType<GrpcMethodMetadata>())
            .Select(grpc => grpc.Method.FullName);
        Assert.Equal(served.Order(), described.Order());
    }

    [Theory]
    [InlineData("v1")]
    [InlineData("v1alpha")]
    public async Task It_describes_the_details_of_an_error(string version)
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var error = await Assert.ThrowsAsync<RpcException>(() => server.Caller.DecideAsync("unknown"));
        var typeName = Assert.Single(error.GetRpcStatus()!.Details).TypeUrl.Split('/')[^1];
        using var stream = Open(server.Caller, version);

        var files = await FetchFilesAsync(stream, typeName);

        Assert.Contains(files.SelectMany(file => file.MessageTypes), message => message.FullName == typeName);
    }

    [Fact]
    public async Task Both_versions_need_a_viewer_and_share_one_limit()
    {
        var options = new AdmissionControl.Server.ServerOptions { CredentialsFile = _directory.Write("callers.yaml", Callers) };
        await using var server = await TestServer.StartAsync(Plans.Link(1), options);
        using var viewer = server.CallerWith("secret-of-the-viewer");
        string[] versions = ["v1", "v1alpha"];

        // The channel ends these streams when the viewer is disposed of, which is before the server stops.
        for (var opened = 0; opened < 64; opened++)
        {
            await AskAsync(Open(viewer, versions[opened % 2]), new() { ListServices = "" });
        }

        foreach (var version in versions)
        {
            Assert.Equal(StatusCode.Unauthenticated, await GetRefusalAsync(server.Caller, version));
            Assert.Equal(StatusCode.ResourceExhausted, await GetRefusalAsync(viewer, version));
        }
    }

    private static Stream Open(Caller caller, string version)
    {
        var method = new Method<ServerReflectionRequest, ServerReflectionResponse>(
            MethodType.DuplexStreaming,
            $"grpc.reflection.{version}.ServerReflection",
            "ServerReflectionInfo",
            Marshallers.Create(request => request.ToByteArray(), ServerReflectionRequest.Parser.ParseFrom),
            Marshallers.Create(response => response.ToByteArray(), ServerReflectionResponse.Parser.ParseFrom));
        return caller.Channel.CreateCallInvoker().AsyncDuplexStreamingCall(method, host: null, new CallOptions());
    }

    private static async Task<ServerReflectionResponse> AskAsync(Stream stream, ServerReflectionRequest request)
    {
        await stream.RequestStream.WriteAsync(request, Eventually.Cancel);
        Assert.True(await stream.ResponseStream.MoveNext(Eventually.Cancel));
        return stream.ResponseStream.Current;
    }

    private static async Task<StatusCode> GetRefusalAsync(Caller caller, string version)
    {
        var request = new ServerReflectionRequest { ListServices = "" };
        return await caller.SendRawAsync($"grpc.reflection.{version}.ServerReflection", "ServerReflectionInfo", request.ToByteArray());
    }

    /// <summary>Fetches the file that defines a symbol and all that it imports, and links them as a tool must.</summary>
    private static async Task<IReadOnlyList<FileDescriptor>> FetchFilesAsync(Stream stream, string symbol)
    {
        var answer = await AskAsync(stream, new() { FileContainingSymbol = symbol });
        Assert.Null(answer.ErrorResponse);

        var files = answer.FileDescriptorResponse.FileDescriptorProto.Select(FileDescriptorProto.Parser.ParseFrom).ToList();
        var importsFirst = ListWithImports(files[0], files).Distinct();
        return FileDescriptor.BuildFromByteStrings(importsFirst.Select(file => file.ToByteString()));
    }

    private static IEnumerable<FileDescriptorProto> ListWithImports(FileDescriptorProto file, List<FileDescriptorProto> files) =>
        file.Dependency.SelectMany(name => ListWithImports(files.Single(other => other.Name == name), files)).Append(file);
}
