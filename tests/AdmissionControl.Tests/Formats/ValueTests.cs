using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

/// <summary>Tests the parsers of speeds, lengths of time and points in time, which all files and flags share.</summary>
public sealed class ValueTests
{
    [Theory]
    [InlineData("10 gigabits per second", 10_000)]
    [InlineData("1 Gibit/s", 1073.741824)]
    [InlineData("100 MBPS", 100)]
    [InlineData(".5G", 500)]
    [InlineData("1e9 bps", 1000)]
    [InlineData("TenGigabitEthernet", 10_000)]
    [InlineData("HundredGigE", 100_000)]
    [InlineData("10 Gb Ethernet", 10_000)]
    [InlineData("1000base-t", 1000)]
    [InlineData("2.5GBASE-T", 2500)]
    [InlineData("100BASE-TX", 100)]
    [InlineData("STS-3", 155.52)]
    [InlineData("DS0", 0.064)]
    [InlineData("4 x E1", 8.192)]
    [InlineData("OTUC4", 400_000)]
    [InlineData("10G (x4)", 40_000)]
    [InlineData("10G+1G+1G", 12_000)]
    [InlineData("up to 1G", 1000)]
    public void One_speed_is_read_exactly(string text, double megabits) =>
        Assert.Equal((decimal)megabits, SpeedUnits.Convert(text, "Mbit/s"));

    [Theory]
    [InlineData("GigabitEthernet0/1")]
    [InlineData("ge-0/0/1")]
    [InlineData("10GE1/0/1")]
    [InlineData("E1/1")]
    [InlineData("10 GB")]
    [InlineData("10 MByte/s")]
    [InlineData("5 Mo/s")]
    [InlineData("10 Gb/day")]
    [InlineData("10G per month")]
    [InlineData("50% of 10G")]
    [InlineData("Ethernet")]
    public void Ports_bytes_and_volumes_are_no_speeds(string text) => Assert.Null(Speed.Parse(text));

    [Theory]
    [InlineData("3 min", 180)]
    [InlineData("1h30m", 5400)]
    [InlineData("1 hour, 2 minutes 3 s", 3723)]
    [InlineData("250 \u00b5s", 0.00025)]
    [InlineData("1e3ms", 1)]
    [InlineData("00:01:30.5", 90.5)]
    [InlineData("1 day, 2:03:04", 93_784)]
    [InlineData("1.02:03:04", 93_784)]
    [InlineData("PT1H30M", 5400)]
    [InlineData("P1DT1S", 86_401)]
    public void A_length_of_time_is_read_in_its_usual_forms(string text, double expected)
    {
        Assert.True(Durations.TryParseSeconds(text, out var seconds));
        Assert.Equal(expected, seconds);
    }

    [Theory]
    [InlineData("1:30")]
    [InlineData("1m30m")]
    [InlineData("1h30")]
    [InlineData("P1M")]
    [InlineData("PT")]
    [InlineData("1e308w")]
    [InlineData("3 months")]
    [InlineData("00:61:00")]
    public void An_unclear_length_of_time_is_refused(string text) => Assert.False(Durations.TryParseSeconds(text, out _));

    [Theory]
    [InlineData("2030-01-31T13:00+01")]
    [InlineData("2030-01-31 06:30:00 -0530")]
    [InlineData("2030-01-31T12Z")]
    [InlineData("20300131T120000Z")]
    [InlineData("20300131120000")]
    [InlineData("2030/1/31 12:00:00,000")]
    [InlineData("31.01.2030 12:00")]
    [InlineData("1/31/2030 12:00:00 PM")]
    [InlineData("31/Jan/2030:12:00:00 +0000")]
    [InlineData("Thu, 31 Jan 2030 12:00:00 GMT")]
    [InlineData("2030-01-31 00:00 -12:00")]
    public void A_point_in_time_is_read_in_its_usual_forms(string text) =>
        Assert.Equal(1_896_091_200, Timestamps.ParseSeconds(text, order: null));

    [Theory]
    [InlineData("01/02/2030 12:00")]
    [InlineData("2030-02-30T12:00Z")]
    [InlineData("2030-01-31T25:00Z")]
    [InlineData("2030-01-31 13:00 PM")]
    [InlineData("2030-01-31 12:00 CET")]
    [InlineData("1896091200")]
    public void An_unclear_or_impossible_date_is_refused(string text) => Assert.Null(Timestamps.ParseSeconds(text, order: null));
}
