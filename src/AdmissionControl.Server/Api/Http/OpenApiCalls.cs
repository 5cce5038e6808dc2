using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Http;
using static AdmissionControl.Server.Api.Http.OpenApiParts;

namespace AdmissionControl.Server.Api.Http;

/// <summary>Describes the route of a call as an OpenAPI operation, from the call's messages and comments.</summary>
internal sealed class OpenApiCalls(CommentedProtos protos, OpenApiSchemas schemas, OpenApiErrors errors)
{
    public JsonObject Describe(JsonRoute route)
    {
        var call = protos.FindCall(route.CallName);
        var operation = Operation(call.Name, call.Service.Name, protos.Describe(call), route.Policy.Requirement);
        AddRequest(operation, route, call.InputType);

        var responses = new JsonObject { ["200"] = DescribeAnswer(call) };
        operation["responses"] = OpenApiErrors.AddTo(responses, OpenApiErrors.ListStatuses(route));
        return operation;
    }

    /// <summary>Returns the field that holds a plan's file, if there is one. Over HTTP that file is the whole body.</summary>
    private static FieldDescriptor? FindPlan(MessageDescriptor message) =>
        message.Fields.InFieldNumberOrder().SingleOrDefault(field => field is { Name: "plan", FieldType: FieldType.Bytes });

    private static JsonObject RequiredBody(string description, JsonObject schema) =>
        Body(description, JsonMediaType, schema).With("required", true);

    private static JsonObject Text() => new() { ["type"] = "string" };

    private void AddRequest(JsonObject operation, JsonRoute route, MessageDescriptor request)
    {
        var fields = request.Fields.InFieldNumberOrder();
        if (HttpMethods.IsGet(route.HttpMethod))
        {
            operation["parameters"] = DescribeQuery(fields);
            return;
        }

        if (FindPlan(request) is not { } plan)
        {
            operation["requestBody"] = RequiredBody(protos.Describe(request), schemas.ReferToRequest(request));
            return;
        }

        var parameters = DescribeQuery(fields.Where(field => field != plan));
        parameters.Add(Parameter("If-Match", "header", "The ETag of the plan that must be serving, in place of expectedVersion.", Text()));
        operation["parameters"] = parameters;
        operation["requestBody"] = RequiredBody(protos.Describe(plan), ReferToPlan());
    }

    /// <summary>A list is given by repeating its name, which is also OpenAPI's default.</summary>
    private JsonArray DescribeQuery(IEnumerable<FieldDescriptor> fields) =>
        [.. fields.Select(field => Parameter(field.JsonName, "query", protos.Describe(field), schemas.DescribeField(field)))];

    private JsonObject DescribeAnswer(MethodDescriptor call)
    {
        var answer = call.OutputType;
        if (call.IsServerStreaming)
        {
            var line = new JsonObject { ["oneOf"] = new JsonArray(schemas.ReferToAnswer(answer), errors.ReferToLastLine()) };
            return Body("A stream that stays open. The schema is that of each line.", "application/x-ndjson", line);
        }

        if (FindPlan(answer) is not { } plan)
        {
            return Body(protos.Describe(answer), JsonMediaType, schemas.ReferToAnswer(answer));
        }

        var tag = new JsonObject { ["description"] = "The plan's version, in quotes.", ["required"] = true, ["schema"] = Text() };
        return Body(protos.Describe(plan), JsonMediaType, ReferToPlan()).With("headers", new JsonObject { ["ETag"] = tag });
    }

    private JsonObject ReferToPlan() =>
        schemas.Refer("Plan", () => PlanSchema.Create().DescribedAs("A plan file: a model, with the ranking and prices that decide."));
}
