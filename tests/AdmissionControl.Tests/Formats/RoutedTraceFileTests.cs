using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

/// <summary>Tests traces of requests by their ends, for the nodes oslo, bergen and tromsø and the classes gold and bulk.</summary>
public sealed class RoutedTraceFileTests
{
    private static readonly Model Mixed = ModelFile.Read(SourceFile.Open(Repository.Fixture("v2/model.yaml")).Valid()).Valid();

    [Fact]
    public void Rows_of_both_kinds_are_read_with_their_speeds_and_classes()
    {
        var trace = Read("""
            time,type,source,target,bandwidth,class,duration
            3,,tromsø,oslo,2.5G,bulk,1m
            1,video,,,,,30
            2,,oslo,bergen,50,,0.5
            """).Valid();

        TracedRequest[] expected =
        [
            new(Seconds: 1, RequestType: 0, DurationSeconds: 30),
            new(Seconds: 2, RequestType: -1, DurationSeconds: 0.5) { Route = new RouteRequest(0, 1, Bandwidth: 50, Class: 0) },
            new(Seconds: 3, RequestType: -1, DurationSeconds: 60) { Route = new RouteRequest(2, 0, Bandwidth: 2500, Class: 1) },
        ];
        Assert.Equal(expected, trace);
    }

    [Theory]
    [InlineData("Timestamp;From;To;Size;Holding time\n0;oslo;bergen;2,5 Gbps;1")]
    [InlineData("time,source,destination,bandwidth,duration\n0.5,oslo,bergen,\"2,500.0\",1")]
    [InlineData("time,source,target,bandwidth,duration\n0,oslo,bergen,2.5e3,1")]
    [InlineData("time,source,target,Bandwidth (Mbit/s),duration\n0,oslo,bergen,2500,1")]
    [InlineData("time,source,target,bandwidth_gbps,duration\n0,oslo,bergen,2.5,1")]
    [InlineData("time,source,target,bandwidth_gbps,duration\n0,oslo,bergen,2500M,1")]
    public void Headings_and_numbers_may_be_written_in_the_usual_ways(string text) =>
        Assert.Equal(new RouteRequest(0, 1, Bandwidth: 2500, Class: 0), Assert.Single(Read(text).Valid()).Route);

    [Theory]
    [InlineData("0,olso,bergen,1,,1", "source: the plan has no node \"olso\"; did you mean \"oslo\"?")]
    [InlineData("0,oslo,,1,,1", "target: the plan has no node \"\"")]
    [InlineData("0,oslo,oslo,1,,1", "target: the request starts and ends at \"oslo\"")]
    [InlineData("0,oslo,bergen,0,,1", "bandwidth: expected a whole number of Mbit/s from 1")]
    [InlineData("0,oslo,bergen,1.5,,1", "bandwidth: expected a whole number of Mbit/s from 1")]
    [InlineData("0,oslo,bergen,1k,,1", "bandwidth: expected a whole number of Mbit/s from 1")]
    [InlineData("0,oslo,bergen,1e19,,1", "bandwidth: expected a number, or a speed")]
    [InlineData("0,oslo,bergen,1,golf,1", "class: the plan has no class \"golf\"; did you mean \"gold\"?")]
    [InlineData("0,oslo,bergen,1,,-1", "duration: expected a time")]
    public void A_faulty_row_is_reported_with_its_line_and_column(string row, string cause)
    {
        var fault = Assert.Single(Read($"time,source,target,bandwidth,class,duration\n{row}").Faults);
        Assert.StartsWith($"file:2: {cause}", fault.ToString());
    }

    [Theory]
    [InlineData("time,source,target,duration", "bandwidth")]
    [InlineData("time,source,target,bandwidth", "duration")]
    [InlineData("time,type", "duration")]
    [InlineData("time,duration", "request type")]
    public void A_missing_column_is_named_for_the_kind_of_trace_that_was_meant(string header, string missing) =>
        Assert.StartsWith($"the header has no column for {missing};", Assert.Single(Read($"{header}\n1,2").Faults).Message);

    [Theory]
    [InlineData("bandwidth (MB/s)", "\"MB/s\" is bytes, not bits; if bytes are meant, give --bandwidth-unit MB/s")]
    [InlineData("size_mb", "\"mb\" looks like a volume of data, not a rate")]
    public void Bytes_and_volumes_are_not_taken_for_bandwidths(string heading, string cause) =>
        Assert.StartsWith(cause, Assert.Single(Read($"time,source,target,{heading},duration\n0,oslo,bergen,1,1").Faults).Message);

    [Fact]
    public void A_unit_in_the_heading_is_refused_if_the_model_has_none()
    {
        var file = Plans.Text("time,source,target,bandwidth (Gbps),duration\n0,a,b,1,1");
        var fault = Assert.Single(TraceFile.Read(file, RoutedPlans.Of(RoutedPlans.Arc("a", "b", 1)).Model).Faults);
        Assert.Contains("the model has no unit of speed", fault.Message);
    }

    private static ReadResult<List<TracedRequest>> Read(string text) => TraceFile.Read(Plans.Text(text), Mixed);
}
