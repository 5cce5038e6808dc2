using Admission.V1;
using AdmissionControl.Client;

namespace AdmissionControl.Tests.Client;

/// <summary>Tests the orders in which reports of a break can reach a lease.</summary>
public sealed class LeaseStateTrackerTests
{
    private readonly LeaseStateTracker _tracker;
    private int _announcements;
    private bool _isListening = true;

    public LeaseStateTrackerTests() => _tracker = new LeaseStateTracker(Revision(1), TryAnnounce);

    [Fact]
    public void A_break_is_announced_once_and_again_for_a_further_link_or_after_a_repair()
    {
        Renew(isBroken: true);
        _tracker.ReportBreak(1, ["x"]);
        _tracker.ReportBreak(1, ["x"]);
        Renew(isBroken: true);
        Assert.Equal((1, true, "x"), (_announcements, _tracker.State.IsBroken, _tracker.State.DownLinks.Single()));

        _tracker.ReportBreak(1, ["x", "y"]);
        _tracker.ReportBreak(1, ["x"]);
        _tracker.ReportBreak(1, ["x", "y"]);
        Assert.Equal(2, _announcements);

        Renew(isBroken: false);
        Assert.False(_tracker.State.IsBroken);
        _tracker.ReportBreak(1, ["x"]);
        Assert.Equal(3, _announcements);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void An_event_that_overtakes_a_move_counts_only_if_it_is_about_the_new_path(long eventRevision, bool isBroken)
    {
        _tracker.BeginModify();
        _tracker.ReportBreak(eventRevision, ["x"]);
        _tracker.Replace(Revision(2), downLinks: []);
        _tracker.EndModify();
        _tracker.ReportBreak(1, ["x"]);

        Assert.Equal((isBroken, isBroken ? 1 : 0), (_tracker.State.IsBroken, _announcements));
    }

    [Fact]
    public void An_answer_that_is_still_broken_is_a_new_break_only_on_another_path()
    {
        _tracker.ReportBreak(1, ["x"]);
        _tracker.Replace(Revision(2), downLinks: ["x"]);
        Assert.Equal((1, "x"), (_announcements, _tracker.State.DownLinks.Single()));

        _tracker.Replace(new LeaseState(new ModifyResponse { Revision = 3, Hops = { new Hop { Link = "y" } } }), downLinks: ["y"]);
        Assert.Equal((2, "y"), (_announcements, _tracker.State.DownLinks.Single()));
    }

    [Fact]
    public void A_renewal_that_was_overtaken_changes_nothing()
    {
        var beforeBreak = _tracker.ReportCount;
        _tracker.ReportBreak(1, ["x"]);
        _tracker.ReportRenewal(isBroken: false, beforeBreak);
        Assert.True(_tracker.State.IsBroken);

        var beforeMove = _tracker.ReportCount;
        _tracker.BeginModify();
        _tracker.Replace(Revision(2), downLinks: []);
        _tracker.EndModify();
        _tracker.ReportRenewal(isBroken: true, beforeMove);
        Assert.Equal((false, 1), (_tracker.State.IsBroken, _announcements));
    }

    [Fact]
    public void A_break_that_nobody_heard_is_announced_at_the_next_report()
    {
        _isListening = false;
        Renew(isBroken: true);
        _isListening = true;
        Renew(isBroken: true);

        Assert.Equal(1, _announcements);
    }

    private static LeaseState Revision(long revision) => new(new ModifyResponse { Revision = revision });

    private void Renew(bool isBroken) => _tracker.ReportRenewal(isBroken, _tracker.ReportCount);

    private bool TryAnnounce()
    {
        _announcements += _isListening ? 1 : 0;
        return _isListening;
    }
}
