using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Api.Http;

/// <summary>Maps a call's handler to an HTTP route, with the call's policy. It reads the request and writes JSON.</summary>
internal sealed class JsonRoutes(WebApplication app)
{
    private readonly List<string> _mappedRoutes = [];

    /// <summary>Maps a call that takes its fields in the query.</summary>
    public void MapGet<TRequest, TResponse>(string path, Func<TRequest, CallContext, Task<TResponse>> handler)
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage
    {
        Map<TRequest>(HttpMethods.Get, path, async http =>
        {
            var request = JsonRequestReader.ReadFromQuery<TRequest>(http.Request);
            var response = await handler(request, CallContext.From(http));
            await http.Response.WriteJsonLineAsync(MessageJson.Format(response));
        });
    }

    /// <summary>Maps a call that takes its fields in the body.</summary>
    public void MapPost<TRequest, TResponse>(string path, Func<TRequest, CallContext, Task<TResponse>> handler)
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage
    {
        Map<TRequest>(HttpMethods.Post, path, async http =>
        {
            var request = await JsonRequestReader.ReadFromBodyAsync<TRequest>(http);
            var response = await handler(request, CallContext.From(http));
            await http.Response.WriteJsonLineAsync(MessageJson.Format(response));
        });
    }

    /// <summary>Maps a controller's call. Its handler gives protobuf bytes, which are parsed so that they can be written as JSON.</summary>
    public void MapControllerPost<TRequest, TResponse>(string path, Func<TRequest, CallContext, Task<IWireResponse>> handler)
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage<TResponse>, new()
    {
        var parser = new MessageParser<TResponse>(() => new TResponse());
        MapPost<TRequest, TResponse>(path, async (request, call) =>
        {
            var response = await handler(request, call);
            return parser.ParseFrom(response.ToBytes());
        });
    }

    /// <summary>Maps a call whose handler reads and writes HTTP by itself.</summary>
    /// <typeparam name="TRequest">Names the call, and so chooses its <see cref="EndpointPolicy"/>.</typeparam>
    public void Map<TRequest>(string httpMethod, string path, RequestDelegate handler)
    {
        _mappedRoutes.Add($"{httpMethod} {path}");
        var policy = EndpointPolicy.ForCall(GrpcMethods.GetCallName<TRequest>());
        app.MapMethods(path, [httpMethod], http => HandleAndWriteErrorsAsync(http, handler)).Add(policy.ApplyTo);
    }

    /// <summary>Answers any other request of this pattern with a list of the routes that there are.</summary>
    public void MapNotFound(string pattern) => app.Map(pattern, WriteNotFoundAsync).Add(EndpointPolicy.Open.ApplyTo);

    private static async Task HandleAndWriteErrorsAsync(HttpContext http, RequestDelegate handler)
    {
        try
        {
            await handler(http);
        }
        catch (ApiException error)
        {
            await http.Response.WriteErrorAsync(error);
        }
        catch (BadHttpRequestException error)
        {
            var isTooLarge = error.StatusCode == StatusCodes.Status413PayloadTooLarge;
            var code = isTooLarge ? StatusCode.ResourceExhausted : StatusCode.InvalidArgument;
            await http.Response.WriteErrorAsync(new ApiException(code, "body", error.Message), error.StatusCode);
        }
    }

    private Task WriteNotFoundAsync(HttpContext http)
    {
        var route = SafeText.Shorten($"{http.Request.Method} {http.Request.Path}");
        var description = $"there is no {route}; the calls are {string.Join(", ", _mappedRoutes)}";
        return http.Response.WriteErrorAsync(new ApiException(StatusCode.NotFound, "path", description));
    }
}
