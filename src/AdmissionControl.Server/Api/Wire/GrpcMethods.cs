using Admission.V1;
using AdmissionControl.Server.Errors;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>
/// Describes the calls to gRPC, for serving them and for forwarding them. The generated code keeps its own descriptions private.
/// Each request type is named after its call, as DecideRequest is after Decide, which is enough to make new ones.
/// </summary>
internal static class GrpcMethods
{
    public static readonly Method<DecideRequest, IWireResponse> Decide = ForControllerCall<DecideRequest>();
    public static readonly Method<ReleaseRequest, IWireResponse> Release = ForControllerCall<ReleaseRequest>();
    public static readonly Method<RenewRequest, IWireResponse> Renew = ForControllerCall<RenewRequest>();
    public static readonly Method<ModifyRequest, IWireResponse> Modify = ForControllerCall<ModifyRequest>();

    public static readonly Method<ReceivedBatch, IWireResponse> Exchange = new(
        MethodType.DuplexStreaming,
        AdmissionService.Descriptor.FullName,
        GetCallName<ExchangeRequest>(),
        ReceivedBatch.Marshaller,
        IWireResponse.Marshaller);

    public static readonly Method<WatchLeasesRequest, WatchLeasesResponse> WatchLeases = new(
        MethodType.ServerStreaming,
        AdmissionService.Descriptor.FullName,
        GetCallName<WatchLeasesRequest>(),
        CreateMarshaller<WatchLeasesRequest>(),
        CreateMarshaller<WatchLeasesResponse>());

    /// <summary>Forwards one batch of a stream. On the wire, a unary call is the same as a stream of one message.</summary>
    public static readonly Method<ExchangeRequest, IWireResponse> ExchangeOneBatch = ForControllerCall<ExchangeRequest>();

    public static string GetCallName<TRequest>() => typeof(TRequest).Name[..^"Request".Length];

    public static Method<TRequest, TResponse> ForOperatorCall<TRequest, TResponse>()
        where TRequest : IMessage<TRequest>, new()
        where TResponse : IMessage<TResponse>, new()
    {
        var service = OperatorService.Descriptor.FullName;
        return new(MethodType.Unary, service, GetCallName<TRequest>(), CreateMarshaller<TRequest>(), CreateMarshaller<TResponse>());
    }

    /// <exception cref="ApiException">The bytes are not such a message. gRPC alone would report that as an unknown error.</exception>
    public static T Parse<T>(MessageParser<T> parser, DeserializationContext context)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseFrom(context.PayloadAsReadOnlySequence());
        }
        catch (InvalidProtocolBufferException error)
        {
            throw ApiException.InvalidArgument("message", $"is not a valid {typeof(T).Name}: {error.Message}");
        }
    }

    private static Method<TRequest, IWireResponse> ForControllerCall<TRequest>()
        where TRequest : IMessage<TRequest>, new()
    {
        var service = AdmissionService.Descriptor.FullName;
        return new(MethodType.Unary, service, GetCallName<TRequest>(), CreateMarshaller<TRequest>(), IWireResponse.Marshaller);
    }

    private static Marshaller<T> CreateMarshaller<T>()
        where T : IMessage<T>, new()
    {
        var parser = (MessageParser<T>)new T().Descriptor.Parser;
        return Marshallers.Create((message, context) => context.Complete(message.ToByteArray()), context => Parse(parser, context));
    }
}
