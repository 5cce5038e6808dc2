using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

public sealed class TraceFileTests
{
    [Theory]
    [InlineData("time,request type,duration\n0.5,flow,90\n2,flow,0.25\n")]
    [InlineData("Export of Monday\r\n\r\n Time ;Request_Type;DURATION;note\r\n2;flow;0,25;x\r\n;;\r\n0,5;\"flow\";1,5m\r\n")]
    [InlineData("duration\ttype\ttimestamp\n90s\tflow\t1970-01-01T01:00:00.5+01:00\n250ms\tflow\t1970-01-01 00:00:02\n")]
    public void Ways_to_save_one_trace_give_the_same_requests(string csv) =>
        Assert.Equal([new(0.5, 0, 90), new TracedRequest(2, 0, 0.25)], Read(csv).Valid());

    [Theory]
    [InlineData("", "t: expected a header row with the columns time, request type, duration")]
    [InlineData("time,type\n1,flow", "t:1: the header has no column for duration")]
    [InlineData("time,type,duration\n", "t: there are no requests")]
    [InlineData("time,type,duration\n\n1,flwo,1", "t:3: request type: the plan has no request type \"flwo\"; did you mean \"flow\"?")]
    [InlineData("time,type,duration\n1,flow,-1", "t:2: duration: expected a time")]
    [InlineData("time,type,duration\n\"1,234\",flow,1", "t:2: time: \"1,234\" may have a decimal mark or a mark between thousands")]
    [InlineData("time,type,duration\n1,flow,1,5", "t:2: this row has 4 cells")]
    [InlineData("time,type,duration\n1,flow,1\n2030-01-01T00:00:00Z,flow,1", "t:3: time: expected seconds, as above")]
    public void A_fault_names_its_place_and_cause(string csv, string fault) =>
        Assert.StartsWith(fault, Assert.Single(Read(csv).Faults).ToString());

    [Theory]
    [InlineData("1,500.5", 1500.5)]
    [InlineData("1.500,5", 1500.5)]
    [InlineData("1\u00a0500,5", 1500.5)]
    [InlineData("1.500.000", 1_500_000)]
    [InlineData("1.500", 1.5)]
    public void Marks_between_thousands_are_read_where_they_are_sure(string cell, double seconds) =>
        Assert.Equal(seconds, Read($"time,type,duration\n0,flow,\"{cell}\"").Valid()[0].DurationSeconds);

    [Theory]
    [InlineData("time", "1896091200000", "1896091201500")]
    [InlineData("time", "1896091200000000", "1896091201500000")]
    [InlineData("time", "1896091200000000000", "1896091201500000000")]
    [InlineData("Time (ms)", "0", "1500")]
    [InlineData("start_time_epoch_s", "1896091200", "1896091201.5")]
    [InlineData("Timestamp (UTC)", "12/01/2030 23:59:59", "13/01/2030 00:00:00.5")]
    [InlineData("time", "12:00:00", "12:00:01.5")]
    public void Times_are_read_in_the_unit_that_their_heading_or_size_shows(string heading, string first, string second)
    {
        var trace = Read($"{heading},type,duration\n{first},flow,1\n# paused\n{second},flow,1\nTotal,,2").Valid();
        Assert.Equal(1.5, trace[1].Seconds - trace[0].Seconds, tolerance: 1e-6);
    }

    [Theory]
    [InlineData("date,time,type,duration\n1970-01-02,00:01:00,flow,30")]
    [InlineData("Durations in ms\ntime,type,duration\n86460,flow,30000")]
    [InlineData("time,type,duration,unit\n86460,flow,0.5,min")]
    public void A_date_or_a_unit_may_stand_apart(string csv) => Assert.Equal([new TracedRequest(86_460, 0, 30)], Read(csv).Valid());

    [Fact]
    public void Times_of_day_that_pass_midnight_get_a_warning() =>
        Assert.Contains("passes midnight", Assert.Single(Read("time,type,duration\n23:59:30,flow,1\n00:00:30,flow,1").Faults).Message);

    [Fact]
    public void Times_that_may_be_a_spreadsheets_days_get_a_warning() =>
        Assert.Contains("--time-unit d", Assert.Single(Read("time,type,duration\n47514.5,flow,1\n47514.75,flow,1").Faults).Message);

    [Fact]
    public void Seconds_and_milliseconds_do_not_mix() => Assert.Contains(
        "t:3: time: expected ms since 1970, as above",
        string.Concat(Read("time,type,duration\n1896091200000,flow,1\n1896091201,flow,1").Faults));

    [Theory]
    [InlineData("dmy", "31 days")]
    [InlineData("mdy", "24 h")]
    public async Task Dates_that_do_not_show_their_order_need_the_flag(string order, string span)
    {
        using var directory = new TempDirectory();
        var trace = directory.Write("trace.csv", "when,type,duration\n02/03/2030 12:00,gold,1\n02/04/2030 12:00,gold,1");
        string[] command = ["simulate", Repository.Fixture("cases/plan.json"), "--trace", trace, "--time-column", "when"];

        (await CommandRun.OfAsync(command)).AssertFailed(2, "may have its day or its month first");

        Assert.Contains($"over {span}", (await CommandRun.OfAsync([.. command, "--date-order", order])).Succeeded().Error);
    }

    private static ReadResult<List<TracedRequest>> Read(string csv) => TraceFile.Read(Plans.Text(csv, "t"), Plans.Link(1).Model);
}
