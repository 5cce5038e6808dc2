using Grpc.Core;

namespace AdmissionControl.Server.Api.Grpc;

/// <summary>
/// Adds a call to a service with no handler. ASP.NET Core uses the handler's type only to tell the kind of call, and then looks for a
/// method of the call's name in the service's class.
/// </summary>
internal static class ServiceBinderExtensions
{
    public static void AddUnary<TRequest, TResponse>(this ServiceBinderBase binder, Method<TRequest, TResponse> method)
        where TRequest : class
        where TResponse : class => binder.AddMethod(method, (UnaryServerMethod<TRequest, TResponse>?)null);

    public static void AddServerStream<TRequest, TResponse>(this ServiceBinderBase binder, Method<TRequest, TResponse> method)
        where TRequest : class
        where TResponse : class => binder.AddMethod(method, (ServerStreamingServerMethod<TRequest, TResponse>?)null);

    public static void AddDuplexStream<TRequest, TResponse>(this ServiceBinderBase binder, Method<TRequest, TResponse> method)
        where TRequest : class
        where TResponse : class => binder.AddMethod(method, (DuplexStreamingServerMethod<TRequest, TResponse>?)null);
}
