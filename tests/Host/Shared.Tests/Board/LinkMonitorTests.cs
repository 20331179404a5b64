using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Board;

public class LinkMonitorTests
{
    private readonly LinkMonitor _monitor = new(4000);

    [Theory]
    [InlineData(4000, 17)]
    [InlineData(100, 6)]
    [InlineData(600_000, 1805)]
    public void Silence_ends_a_link_after_three_heartbeats_and_a_margin(int heartbeat, int seconds)
    {
        int polls = 1;
        while (!_monitor.IsSilent(arrivals: 0, heartbeat))
        {
            polls++;
        }

        Assert.Equal(seconds, polls);
    }

    [Fact]
    public void A_link_that_brings_only_the_heartbeat_is_kept_while_its_count_wraps_around()
    {
        for (int second = 0; second < 600; second++)
        {
            Assert.False(_monitor.IsSilent(unchecked(int.MaxValue - 50 + (second / 4)), heartbeatMillis: 4000));
        }
    }
}
