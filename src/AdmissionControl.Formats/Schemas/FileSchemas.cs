using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using static AdmissionControl.Formats.ScalarSchemas;
using static AdmissionControl.Formats.SchemaKey;
using static AdmissionControl.Formats.SchemaShapes;

namespace AdmissionControl.Formats;

/// <summary>
/// The JSON Schemas with which editors complete and check our files. A schema accepts all that its reader does. It finds faults of shape
/// and range, and leaves those that need the whole file, such as an unknown pool, to the reader.
/// </summary>
internal static class FileSchemas
{
    // The newest draft that VS Code supports in full.
    private const string Draft = "http://json-schema.org/draft-07/schema#";

    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static byte[] WriteModel() =>
        Write("AdmissionControl model", "A network and its traffic. \"admission check\" finds every fault in it.", ModelSchema.Create());

    public static byte[] WritePlan() =>
        Write("AdmissionControl plan", "A model, with the ranking and prices that decide. It must be JSON.", PlanSchema.Create());

    public static byte[] WriteClasses() =>
        Write("AdmissionControl classes", "The service classes that \"admission import --classes\" takes.", Classes());

    public static byte[] WriteCredentials() =>
        Write("AdmissionControl credentials", "The callers that \"admission serve --credentials\" lets in.", Credentials());

    /// <summary>Writes JSON with one key on each line, so that a change to it is easy to review.</summary>
    public static byte[] ToIndentedJson(JsonNode document) => Encoding.UTF8.GetBytes($"{document.ToJsonString(Layout)}\n");

    private static byte[] Write(string title, string description, JsonObject schema)
    {
        schema.DescribedAs(description);
        schema.Insert(0, "title", title);
        schema.Insert(0, "$comment", "Written by \"admission schema\". Do not edit.");
        schema.Insert(0, "$schema", Draft);
        return ToIndentedJson(schema);
    }

    private static JsonObject Classes()
    {
        // Unlike a model, this file takes any text that has a speed in it, and warns of the rest.
        var bandwidth = Units(min: 1).Matching(@"[0-9]|[Gg][Ii][Gg]|[Gg][Bb]?[Ee]|[Ff][Ee]|[Ff][Aa][Ss][Tt]", "a speed such as 25 Mbps");
        var serviceClass = Map(
            Required(
                "bandwidth",
                "What one connection takes: a speed such as 25 Mbps, or a whole number, which is in Mbit/s if the links have a unit.",
                bandwidth),
            Required("holdingTime", "How long a connection lasts on average, such as 90s or 1h30m. A bare number is seconds.", Time()),
            Required("price", "What is earned for each admission. It may have the sign of a currency, the same in every class.", Money()),
            Optional(
                "share",
                "The class's part of each demand's bandwidth, relative to the other classes, such as 0.3 or 30%. Default: 1.",
                Share()));
        return TopLevel(
            ClassesFile.Version,
            "The version of the format.",
            Required("classes", "The kinds of connection, by name.", MapOfNames("A kind of connection.", serviceClass).NotEmpty()));
    }

    private static JsonObject Credentials()
    {
        // A token of digits alone is a number to an editor, which then cannot tell its length.
        var token = new JsonObject { ["type"] = ToArray("string", "number") }
            .With("minLength", CredentialsFile.MinTokenLength)
            .With("maxLength", CredentialsFile.MaxTokenLength)
            .Matching("^[!-~]*$", "ASCII characters with no spaces");

        // A "domains" with no value is an error and not absent, so that a slip cannot give access to every domain.
        var domains = ListOf("The name of a domain.", Text())
            .DescribedAs("The only domains that the caller may use. It then cannot read /metrics. Default: all.");
        var caller = Map(
            Required(
                "role",
                "A viewer may read. A controller may also decide, change leases and set links down or up. An operator may do everything.",
                Word([.. Enum.GetNames<Role>().Select(name => name.ToLowerInvariant())])),
            Optional("token", "What the caller sends as \"Authorization: Bearer TOKEN\". Make one with \"openssl rand -hex 32\".", token),
            Optional(
                "certificate",
                "The common name or a DNS name of a client certificate that --client-ca has signed. A caller with a token too shows both.",
                Text()),
            new SchemaKey("domains", domains, IsRequired: false));
        caller.Unless(HasText("certificate"), HasText("token"));
        return TopLevel(
            CredentialsFile.Version,
            "The version of the format.",
            Required(
                "callers",
                "Who may call the server, by name. The name is logged, and is the holder of the caller's leases.",
                MapOfNames("A caller. It needs a token, a certificate or both.", caller).NotEmpty()));
    }
}
