using Hqvp.Protocol;
using Hqvp.Tests.Simulation;
using Xunit.Abstractions;

namespace Hqvp.Tests.Budgets;

/// <summary>Holds the node to what docs/reference/broker.md says that it asks of a broker.</summary>
public class BrokerDemandTests(ITestOutputHelper output)
{
    [Fact]
    public void Among_24_through_start_up_and_balance()
    {
        SimulatedSwarm swarm = Swarms.BuiltIn(1);
        Demand[] demands = [.. swarm.Boards.Select(board => new Demand(swarm, board))];
        swarm.Boards.ForEach(board => board.PowerOn());
        swarm.Run(30_000);
        int atRest = Report(demands, "starting");
        long published = swarm.Broker.Publications;
        swarm.Run(32_000);
        double perSecond = (swarm.Broker.Publications - published) / 32.0 / demands.Length;
        output.WriteLine($"at rest: {demands.Min(each => each.Filters.Count)} to {atRest} filters, {perSecond:F1}/s");
        swarm.PublishSettings(swarm.Settings with { Goal = Goal.Balance });
        swarm.Run(10_000);
        Report(demands, "balance");

        Assert.InRange(perSecond, 0.25, 1.5);
        Assert.InRange(demands.Max(each => each.MostFilters), 11, 64);
        Assert.InRange(demands.Max(each => each.MostInASecond), 11, 64);
        Assert.Equal(13, demands.Max(each => each.MostLevels));
    }

    private int Report(Demand[] demands, string phase)
    {
        output.WriteLine($"{phase}: at most {demands.Max(each => each.MostFilters)} filters, "
            + $"{demands.Max(each => each.MostInASecond)} publishes in a second");
        return demands.Max(each => each.Filters.Count);
    }

    private sealed class Demand
    {
        private readonly Queue<long> _published = [];

        public Demand(SimulatedSwarm swarm, SimulatedBoard board) => board.Traced += line =>
        {
            string[] words = line.Split(' ');
            string topic = SimulatedSwarm.Root + words[words[1] == "subscribes" ? 3 : 2];
            if (words[1] == "publishes")
            {
                for (_published.Enqueue(swarm.Now); _published.Peek() <= swarm.Now - 1000;)
                {
                    _published.Dequeue();
                }
            }

            _ = words[1] == "subscribes" ? Filters.Add(topic) : words[1] == "leaves" && Filters.Remove(topic);
            MostFilters = Math.Max(MostFilters, Filters.Count);
            MostInASecond = Math.Max(MostInASecond, _published.Count);
            MostLevels = Math.Max(MostLevels, topic.Split('/').Length);
        };

        public HashSet<string> Filters { get; } = [];

        public int MostFilters { get; private set; }

        public int MostInASecond { get; private set; }

        public int MostLevels { get; private set; }
    }
}
