using Hqvp.Board;

namespace Hqvp.Tests.Board;

public class WatchdogTests
{
    private const int Day = 24 * 3600;
    private const int Enough = Watchdog.LowHeapBytes;

    private readonly Watchdog _watchdog = new();

    [Fact]
    public void A_healthy_board_never_reboots() => Assert.Null(Run(7 * Day));

    [Fact]
    public void A_link_that_never_worked_causes_no_reboot_loop() => Assert.Null(Run(7 * Day, hears: false));

    [Fact]
    public void A_link_that_worked_reboots_the_board_after_a_quarter_of_an_hour_without_it()
    {
        Assert.Null(Run(60));
        Assert.Null(Run(890, hears: false));
        Assert.Null(Run(10));
        Assert.Equal(("long outage", 910), Run(Day, hears: false));
    }

    [Theory]
    [InlineData(false, true, "node stuck")]
    [InlineData(true, false, "link stuck")]
    public void A_stuck_thread_reboots_the_board_after_three_minutes(bool nodeRuns, bool linkRuns, string reason)
    {
        Assert.Null(Run(3600));
        Assert.Equal((reason, 190), Run(Day, nodeRuns: nodeRuns, linkRuns: linkRuns));
    }

    [Fact]
    public void Low_heap_reboots_the_board_only_when_it_lasts()
    {
        for (int dip = 0; dip < 10; dip++)
        {
            Assert.Null(Run(600));
            Assert.Null(Run(20, freeHeap: 0));
        }

        Assert.Null(Run(600));
        Assert.Equal(("low heap", 40), Run(Day, freeHeap: Enough - 1));
    }

    /// <summary>Each lost link frees the heap for a while, and the link is tended all along.</summary>
    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    [InlineData(50)]
    public void A_board_that_runs_out_of_memory_after_each_reconnect_reboots(int secondsBetween)
    {
        int shortages = 0;
        (string Reason, int Seconds)? reboot = null;
        for (; reboot is null && shortages < 100; shortages++)
        {
            _watchdog.CountShortage();
            reboot = Run(secondsBetween);
        }

        Assert.Equal("low heap", reboot?.Reason);
        Assert.InRange(shortages, 3, 6);
    }

    [Fact]
    public void A_board_that_fails_from_the_start_stays_up_for_a_minute() =>
        Assert.Equal(("low heap", 60), Run(Day, freeHeap: 0));

    private (string Reason, int Seconds)? Run(
        int seconds, int freeHeap = Enough, bool nodeRuns = true, bool linkRuns = true, bool hears = true)
    {
        const int Period = Watchdog.CheckMillis / 1000;
        for (int elapsed = Period; elapsed <= seconds; elapsed += Period)
        {
            string reason = _watchdog.Check();
            if (reason is not null)
            {
                return (reason, elapsed);
            }

            if (nodeRuns)
            {
                _watchdog.FeedNode(freeHeap);
            }

            if (linkRuns)
            {
                _watchdog.FeedLink(hears);
            }
        }

        return null;
    }
}
