using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Wire;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Server.Api.Http;

/// <summary>
/// A table of HTTP routes, each of which reads a call's request, runs its handler and writes JSON. A route names the class of its handler
/// and not an instance, so the table can be read without a server.
/// </summary>
internal sealed class JsonRoutes
{
    private readonly List<JsonRoute> _routes = [];

    public IReadOnlyList<JsonRoute> All => _routes;

    /// <summary>Maps a call that takes its fields in the query.</summary>
    public void MapGet<THandler, TRequest, TResponse>(string path, Func<THandler, Func<TRequest, CallContext, Task<TResponse>>> call)
        where THandler : class
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage
    {
        Map<THandler, TRequest>(HttpMethods.Get, path, async (http, handler) =>
        {
            var request = JsonRequestReader.ReadFromQuery<TRequest>(http.Request);
            var response = await call(handler)(request, CallContext.From(http));
            await http.Response.WriteJsonLineAsync(MessageJson.Format(response));
        });
    }

    /// <summary>Maps a call that takes its fields in the body.</summary>
    public void MapPost<THandler, TRequest, TResponse>(string path, Func<THandler, Func<TRequest, CallContext, Task<TResponse>>> call)
        where THandler : class
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage
    {
        Map<THandler, TRequest>(HttpMethods.Post, path, async (http, handler) =>
        {
            var request = await JsonRequestReader.ReadFromBodyAsync<TRequest>(http);
            var response = await call(handler)(request, CallContext.From(http));
            await http.Response.WriteJsonLineAsync(MessageJson.Format(response));
        });
    }

    /// <summary>Maps a controller's call. Its handler gives protobuf bytes, which are parsed so that they can be written as JSON.</summary>
    public void MapControllerPost<TRequest, TResponse>(
        string path, Func<AdmissionHandlers, Func<TRequest, CallContext, Task<IWireResponse>>> call)
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage<TResponse>, new()
    {
        var parser = new MessageParser<TResponse>(() => new TResponse());
        MapPost<AdmissionHandlers, TRequest, TResponse>(path, handlers => async (request, context) =>
        {
            var response = await call(handlers)(request, context);
            return parser.ParseFrom(response.ToBytes());
        });
    }

    /// <summary>Maps a call that reads and writes HTTP by itself.</summary>
    /// <typeparam name="THandler">The service that the call needs.</typeparam>
    /// <typeparam name="TRequest">Names the call, and so chooses its <see cref="EndpointPolicy"/> and its description.</typeparam>
    public void Map<THandler, TRequest>(string httpMethod, string path, Func<HttpContext, THandler, Task> handle)
        where THandler : class
    {
        _routes.Add(new JsonRoute(httpMethod, path, GrpcMethods.GetCallName<TRequest>(), services =>
        {
            var handler = services.GetRequiredService<THandler>();
            return http => handle(http, handler);
        }));
    }

    /// <summary>Makes a server answer every route, under the policy of its call.</summary>
    public void AddTo(WebApplication app)
    {
        foreach (var route in _routes)
        {
            var handler = route.Bind(app.Services);
            app.MapMethods(route.Path, [route.HttpMethod], http => HandleAndWriteErrorsAsync(http, handler)).Add(route.Policy.ApplyTo);
        }
    }

    /// <summary>Answers a request for any other route with a list of those that there are.</summary>
    public Task WriteNotFoundAsync(HttpContext http)
    {
        var asked = SafeText.Shorten($"{http.Request.Method} {http.Request.Path}");
        var known = string.Join(", ", _routes.Select(route => $"{route.HttpMethod} {route.Path}"));
        return http.Response.WriteErrorAsync(new ApiException(StatusCode.NotFound, "path", $"there is no {asked}; the calls are {known}"));
    }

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
}
