namespace AdmissionControl.Tests.Faults;

/// <summary>The fault test's checkers see each kind of violation, and nothing in a good history.</summary>
public sealed class CheckerTests
{
    [Fact]
    public void The_history_sees_overbooking_loss_and_a_second_grant()
    {
        var history = new History(capacity: 2);
        history.RecordGrant("a", "1");
        history.RecordRelease("1");
        history.RecordGrant("b", "2");
        history.RecordGrant("c", "3");
        Assert.Empty(history.Violations(["2", "3"]));

        history.RecordGrant("c", "4");
        Assert.Equal(["overbooked: 3 leases at once in a capacity of 2", "lost: b", "granted twice: c"], history.Violations(["3", "4"]));
    }

    [Theory]
    [InlineData(10, false, null)]
    [InlineData(9, false, "cut short")]
    [InlineData(30, false, "overstayed")]
    [InlineData(17, true, null)]
    [InlineData(30, true, null)]
    [InlineData(16, true, "no grace")]
    [InlineData(40, true, "overstayed")]
    public void A_lease_of_ten_seconds_is_held_to_its_ttl_and_grace(int endedAt, bool hasOutage, string? violation)
    {
        var lifetimes = new Lifetimes(grace: TimeSpan.FromSeconds(5));
        if (hasOutage)
        {
            lifetimes.RecordOutage(down: TimeSpan.FromSeconds(4), up: TimeSpan.FromSeconds(12));
            lifetimes.AllowLonger(from: TimeSpan.FromSeconds(4), extra: TimeSpan.FromSeconds(8));
        }

        var lease = lifetimes.Add("lease", TimeSpan.FromSeconds(10), asked: TimeSpan.Zero, answered: TimeSpan.FromSeconds(0.1));
        lease.SeenLive = TimeSpan.FromSeconds(endedAt - 0.2);
        lease.SeenEnded = TimeSpan.FromSeconds(endedAt);
        Assert.Equal(violation, lifetimes.Violations().SingleOrDefault()?.Split(':')[0]);
    }
}
