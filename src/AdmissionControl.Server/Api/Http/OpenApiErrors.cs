using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using AdmissionControl.Server.Errors;
using Microsoft.AspNetCore.Http;
using static AdmissionControl.Formats.SchemaShapes;

namespace AdmissionControl.Server.Api.Http;

/// <summary>Describes the errors that <see cref="JsonResponses"/> writes, for the OpenAPI description.</summary>
internal sealed class OpenApiErrors(OpenApiSchemas schemas)
{
    private static readonly Error[] Errors =
    [
        new("400", "BadRequest", "INVALID_ARGUMENT: a field or a plan has faults. FAILED_PRECONDITION: the lease or leader cannot do it."),
        new("401", "Unauthorized", "UNAUTHENTICATED: the server has credentials, and the call brought none that it knows."),
        new("403", "Forbidden", "PERMISSION_DENIED: the caller's role is too low, the domain is not its own, or a web page made the call."),
        new("404", "NotFound", "NOT_FOUND: there is no such domain, node, link, class, request type, pool, plan version or live lease."),
        new("409", "Conflict", "ALREADY_EXISTS: the request id had other content. ABORTED: the version or revision is not as expected."),
        new("413", "ContentTooLarge", "RESOURCE_EXHAUSTED: the body is too large."),
        new("429", "TooManyRequests", "RESOURCE_EXHAUSTED: the server is overloaded, or is at one of its limits. Try again with backoff."),
        new("503", "Unavailable", "UNAVAILABLE: the store is down, or the domain has no leader. The call may have taken effect, or not."),
        new("default", "OtherError", "A fault of the server."),
    ];

    // The calls that take a request id to remember, or a version or revision to expect.
    private static readonly string[] CallsThatConflict = ["Decide", "Modify", "ApplyPlan"];

    /// <summary>Returns the HTTP statuses with which a call may fail.</summary>
    public static IEnumerable<string> ListStatuses(JsonRoute route)
    {
        var statuses = Errors.Select(error => error.Status).ToList();
        if (!CallsThatConflict.Contains(route.CallName))
        {
            statuses.Remove("409");
        }

        if (HttpMethods.IsGet(route.HttpMethod))
        {
            statuses.Remove("413");
        }

        return statuses;
    }

    /// <summary>Adds these statuses to the responses of an operation.</summary>
    public static JsonObject AddTo(JsonObject responses, params IEnumerable<string> statuses)
    {
        foreach (var error in Errors.Where(error => statuses.Contains(error.Status)))
        {
            responses[error.Status] = new JsonObject { ["$ref"] = $"#/components/responses/{error.Name}" };
        }

        return responses;
    }

    /// <summary>The value of <c>components.responses</c>.</summary>
    public JsonObject ToComponents()
    {
        var responses = new JsonObject();
        foreach (var error in Errors)
        {
            responses[error.Name] = OpenApiParts.Body(error.Description, OpenApiParts.JsonMediaType, ReferToStatus());
        }

        return responses;
    }

    /// <summary>The line that ends a stream.</summary>
    public JsonObject ReferToLastLine() => schemas.Refer("StreamError", () => Object(
        "The last line of a stream that fails after its first line.",
        new JsonObject { ["error"] = ReferToStatus().DescribedAs("Why the stream ended.") },
        required: ["error"]));

    private static JsonObject Object(string description, JsonObject properties, string[] required) => new()
    {
        ["description"] = description,
        ["type"] = "object",
        ["properties"] = properties,
        ["required"] = ToArray(required),
    };

    private static JsonObject Text(string description) => new() { ["description"] = description, ["type"] = "string" };

    private static JsonObject List(string description, JsonObject item) =>
        new() { ["description"] = description, ["type"] = "array", ["items"] = item };

    // Unlike an answer, an error leaves out the fields that are empty.
    private JsonObject ReferToStatus() => schemas.Refer("Status", () => Object(
        "An error, as a google.rpc.Status. A blocked request is an answer, and never one of these.",
        new JsonObject
        {
            ["code"] = new JsonObject
            {
                ["description"] = "The gRPC status code, such as 3 for INVALID_ARGUMENT.",
                ["type"] = "integer",
                ["format"] = "int32",
            },
            ["message"] = Text("Names the field and the cause."),
            ["details"] = List("Given if the error is in some fields.", ReferToDetails()),
        },
        required: ["code", "message"]));

    private JsonObject ReferToDetails() => schemas.Refer("ErrorDetails", () => Object(
        "The fields at fault, as a google.rpc.BadRequest.",
        new JsonObject
        {
            ["@type"] = Text("Always type.googleapis.com/google.rpc.BadRequest."),
            ["fieldViolations"] = List("One for each fault.", ReferToViolation()),
        },
        required: ["@type", "fieldViolations"]));

    private JsonObject ReferToViolation() => schemas.Refer("FieldViolation", () => Object(
        "One fault.",
        new JsonObject
        {
            ["field"] = Text("Where it is: a field as the protos spell it, such as request_id, a header, or a place in a plan."),
            ["description"] = Text("What is wrong there."),
        },
        required: ["description"]));

    private sealed record Error(string Status, string Name, string Description);
}
