using Hqvp.Board;

namespace Hqvp.Tests.Board;

public class BackoffTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(Backoff.StableMillis - 1)]
    public void Delays_double_to_a_limit_while_connections_fail_or_are_brief(int upMillis)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            Backoff backoff = new(new Random(seed));
            foreach (int ceiling in new[] { 1000, 2000, 4000 }.Concat(Enumerable.Repeat(8000, 100)))
            {
                Assert.InRange(backoff.NextDelay(upMillis), ceiling / 2, ceiling);
            }
        }
    }

    [Fact]
    public void A_stable_connection_starts_the_delays_again()
    {
        Backoff backoff = new(new Random(1));
        for (int attempt = 0; attempt < 10; attempt++)
        {
            backoff.NextDelay(0);
        }

        Assert.InRange(backoff.NextDelay(Backoff.StableMillis), 500, 1000);
        Assert.InRange(backoff.NextDelay(0), 1000, 2000);
    }

    [Fact]
    public void Boards_that_lost_the_broker_together_return_apart()
    {
        int busiestTenthOfASecond = Enumerable.Range(0, 100)
            .CountBy(seed => new Backoff(new Random(seed)).NextDelay(0) / 100)
            .Max(group => group.Value);

        Assert.InRange(busiestTenthOfASecond, 1, 35);
    }
}
