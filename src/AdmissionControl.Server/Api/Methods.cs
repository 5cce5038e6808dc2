using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>The generated code keeps its methods private. A request's type is named after its call, which is enough to make them.</summary>
internal static class Methods
{
    public static string NameOf<TRequest>() => typeof(TRequest).Name[..^"Request".Length];

    public static Method<TIn, TOut> Of<TIn, TOut>(ServiceDescriptor service, Marshaller<TOut> response, MethodType type = MethodType.Unary)
        where TIn : IMessage<TIn>, new() => new(type, service.FullName, NameOf<TIn>(), MarshallerOf<TIn>(), response);

    public static Marshaller<T> MarshallerOf<T>()
        where T : IMessage<T>, new()
    {
        var parser = (MessageParser<T>)new T().Descriptor.Parser;
        return Marshallers.Create((message, context) => context.Complete(message.ToByteArray()), context => Parse(parser, context));
    }

    public static T Parse<T>(MessageParser<T> parser, DeserializationContext context)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseFrom(context.PayloadAsReadOnlySequence());
        }
        catch (InvalidProtocolBufferException error)
        {
            throw RequestChecks.Invalid("message", $"is not a valid {typeof(T).Name}: {error.Message}");
        }
    }
}
