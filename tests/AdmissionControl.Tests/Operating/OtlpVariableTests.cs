namespace AdmissionControl.Tests.Operating;

public sealed class OtlpVariableTests
{
    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=URL", "/v1/logs /v1/traces")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=URL OTEL_LOGS_EXPORTER=none", "/v1/traces")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=URL OTEL_LOGS_EXPORTER=NONE OTEL_METRICS_EXPORTER=none", "/v1/traces")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=URL OTEL_TRACES_EXPORTER=none", "/v1/logs")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=URL OTEL_SDK_DISABLED=true", "")]
    [InlineData("OTEL_EXPORTER_OTLP_LOGS_ENDPOINT=URL/own", "/own")]
    public async Task Only_the_signals_that_the_variables_ask_for_are_exported(string settings, string paths)
    {
        await using var receiver = await OtlpReceiver.StartAsync();
        var variables = settings.Replace("URL", receiver.Url).Split(' ')
            .Select(setting => setting.Split('='))
            .ToDictionary(setting => setting[0], setting => setting[1]);
        variables["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        using var server = await ServerProcess.StartAsync(
            variables, "--plan", Repository.Fixture("v1/plan.json"), "--store", "memory", "--drain", "0");
        await server.Caller.DecideAsync("either");

        // Whatever waits to be exported is sent as the server stops.
        await server.TerminateAsync();
        Assert.Equal(paths, string.Join(' ', receiver.Requests.Select(request => request.Path).Distinct().Order()));
    }
}
