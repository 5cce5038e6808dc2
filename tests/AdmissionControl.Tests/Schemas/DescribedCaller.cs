using System.Text;
using System.Text.Json.Nodes;

namespace AdmissionControl.Tests.Schemas;

/// <summary>Calls a server as a generated client would, and checks each request and each answer against the OpenAPI description.</summary>
internal sealed class DescribedCaller(ApiContract contract, HttpClient http)
{
    private const string Json = "application/json";

    /// <summary>Each route and status that has been seen, such as "GET /v1/lease 404".</summary>
    public HashSet<string> Seen { get; } = [];

    /// <summary>The ETag of the last answer that had one.</summary>
    public string? LastETag { get; private set; }

    /// <param name="parameters">A JSON object with the operation's parameters, whether they go in the query or in a header.</param>
    public async Task<JsonNode> CallAsync(string route, int status, string? body = null, string parameters = "{}")
    {
        using var request = CreateRequest(route, parameters);
        if (body is not null)
        {
            FindBodyValidator(route).AssertAccepts(JsonNode.Parse(body), $"the request {body}");
            request.Content = new StringContent(body, Encoding.UTF8, Json);
        }

        return await SendAsync(route, request, status);
    }

    /// <summary>Sends a body that both the description and the server must refuse.</summary>
    public async Task SendBadBodyAsync(string route, string body)
    {
        Assert.False(FindBodyValidator(route).Accepts(JsonNode.Parse(body)), $"The description allows {body} for {route}.");

        using var request = CreateRequest(route, parameters: "{}");
        request.Content = new StringContent(body, Encoding.UTF8, Json);
        await SendAsync(route, request, status: 400);
    }

    /// <summary>Gives the lines of a stream, and checks each of them.</summary>
    public async IAsyncEnumerable<JsonNode> StreamAsync(string route, string parameters = "{}")
    {
        using var request = CreateRequest(route, parameters);
        using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Eventually.Cancel);
        var validator = CheckHead(route, response);
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(Eventually.Cancel));
        while (await reader.ReadLineAsync(Eventually.Cancel) is { } line)
        {
            var message = JsonNode.Parse(line)!;
            validator.AssertAccepts(message, $"the line {line}");
            yield return message;
        }
    }

    private Validator FindBodyValidator(string route) =>
        contract.ValidatorOf(contract.Operations[route]["requestBody"]!["content"]![Json]!["schema"]!);

    private HttpRequestMessage CreateRequest(string route, string parameters)
    {
        var methodAndPath = route.Split(' ');
        var request = new HttpRequestMessage { Method = new HttpMethod(methodAndPath[0]) };

        // Without this, a server that refuses a body for its length may close the connection before its answer has been read.
        request.Headers.ExpectContinue = true;

        List<string> query = [];
        foreach (var (name, value) in JsonNode.Parse(parameters)!.AsObject())
        {
            var parameter = Assert.Single(contract.Operations[route]["parameters"]!.AsArray(), known => (string?)known!["name"] == name)!;
            contract.ValidatorOf(parameter["schema"]!).AssertAccepts(value, $"the parameter {name}");
            if ((string?)parameter["in"] == "header")
            {
                request.Headers.Add(name, (string?)value);
                continue;
            }

            var items = value as JsonArray ?? [value!.DeepClone()];
            query.AddRange(items.Select(item => $"{name}={Uri.EscapeDataString($"{item}")}"));
        }

        request.RequestUri = new Uri($"{methodAndPath[1]}?{string.Join('&', query)}".TrimEnd('?'), UriKind.Relative);
        return request;
    }

    private async Task<JsonNode> SendAsync(string route, HttpRequestMessage request, int status)
    {
        using var response = await http.SendAsync(request, Eventually.Cancel);
        var text = await response.Content.ReadAsStringAsync(Eventually.Cancel);
        Assert.True((int)response.StatusCode == status, $"{route} answered {(int)response.StatusCode} and not {status}: {text}");

        var validator = CheckHead(route, response);
        var answer = response.Content.Headers.ContentType!.MediaType == Json ? JsonNode.Parse(text)! : JsonValue.Create(text);
        validator.AssertAccepts(answer, $"the answer of {route}, {text}");
        return answer;
    }

    /// <summary>Checks the status, the headers and the media type, and returns the validator of the body.</summary>
    private Validator CheckHead(string route, HttpResponseMessage response)
    {
        var described = contract.FindResponse(route, (int)response.StatusCode);
        Assert.Equal(described["headers"]?["ETag"] is not null, response.Headers.ETag is not null);
        LastETag = response.Headers.ETag?.Tag ?? LastETag;
        Seen.Add($"{route} {(int)response.StatusCode}");

        var (mediaType, content) = Assert.Single(described["content"]!.AsObject());
        Assert.Equal(mediaType, response.Content.Headers.ContentType?.MediaType);
        return contract.ValidatorOf(content!["schema"]!);
    }
}
