using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace AdmissionControl.Server.Api.Http;

/// <summary>The descriptors of protos/ with their comments, which the generated code leaves out. The build embeds them.</summary>
internal sealed class CommentedProtos
{
    private const string ResourceName = "protos.binpb";
    private const string RoutePrefix = "HTTP:";

    private readonly Regex _snakeCaseWord = new(@"\b[a-z]+(_[a-z]+)+\b");
    private readonly Dictionary<string, string> _jsonNames = [];

    public CommentedProtos()
    {
        using var resource = typeof(CommentedProtos).Assembly.GetManifestResourceStream(ResourceName)!;
        var set = FileDescriptorSet.Parser.ParseFrom(resource);
        var files = FileDescriptor.BuildFromByteStrings(set.File.Select(file => file.ToByteString()));
        Services = [.. files.SelectMany(file => file.Services)];

        foreach (var field in files.SelectMany(file => file.MessageTypes).SelectMany(message => message.Fields.InDeclarationOrder()))
        {
            _jsonNames[field.Name] = field.JsonName;
        }
    }

    public IReadOnlyList<ServiceDescriptor> Services { get; }

    public MethodDescriptor FindCall(string name) => Services.SelectMany(service => service.Methods).Single(call => call.Name == name);

    /// <summary>Returns a comment as one line, with the names of fields as JSON spells them, and without a call's route.</summary>
    public string Describe(DescriptorBase element)
    {
        var lines = element.Declaration.LeadingComments.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var text = string.Join(' ', lines.Where(line => !line.StartsWith(RoutePrefix, StringComparison.Ordinal)));
        return _snakeCaseWord.Replace(text, word => _jsonNames.GetValueOrDefault(word.Value, word.Value));
    }
}
