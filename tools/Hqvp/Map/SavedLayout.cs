using Hqvp.Cli.Output;
using Hqvp.Cli.Output.Svg;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Solving;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Map;

/// <summary>The present layout as a file.</summary>
/// <param name="Notice">What the user should know about it, or nothing.</param>
internal sealed record SavedLayout(string Text, string ContentType, string Notice)
{
    // Nodes hold floats. Beyond these digits, a range that they publish is noise.
    private const int RangeDigits = 6;

    /// <summary>Every node, online or not, with all that the file said of it. It is sure to open again.</summary>
    /// <param name="allowNoAgents">Whether a floor alone is worth saving.</param>
    public static SavedLayout AsScenario(SwarmSnapshot swarm, bool allowNoAgents)
    {
        Scenario site = SiteOf(swarm);
        Dictionary<string, Agent> filed = (swarm.File?.Agents ?? []).ToDictionary(agent => agent.Id);
        Dictionary<string, Agent> agents = swarm.Nodes.Where(node => node.Cell is not null)
            .Select(node => node.WithReadings(Merge(node.Cell!.Agent, filed.GetValueOrDefault(node.Id), site)))
            .Concat(swarm.Missing.Where(agent => !double.IsNaN(agent.X))).ToDictionary(agent => agent.Id);
        if (agents.Count == 0 && !allowNoAgents)
        {
            throw new RunFailedException($"No node of the swarm \"{swarm.Name}\" has published its position.");
        }

        string text = ScenarioWriter.Render(site with
        {
            Agents = [.. filed.Keys.Union(agents.Keys).Where(agents.ContainsKey).Select(id => agents[id])],
            Reference = swarm.Online.Any(node => node.Cell is not null)
                ? swarm.ToPartition(site).Scenario.Reference
                : site.Reference,
        });
        ScenarioFile.At(
            "This layout is not saved, since it would not open",
            () => ScenarioFile.Parse(text, new() { AllowNoAgents = true }));

        string[] absent = Absent(swarm);
        string notice = agents.Count == 0
            ? "It has no sensor yet, so only 'hqvp draw' and the planner of 'hqvp solve' open it."
            : Say("It keeps the last known values of what is not online", [.. absent.Where(agents.ContainsKey)])
                + Say("It leaves out what has no known position", [.. absent.Except(agents.Keys)]);
        return new(text, "application/json", notice.TrimEnd());
    }

    /// <param name="reading">The one that colours the cells, if any.</param>
    public static SavedLayout AsSvg(SwarmSnapshot swarm, string? reading) =>
        OfCells(swarm, "image/svg+xml", cells => SvgReport.Render(cells, null, reading));

    public static SavedLayout AsGeoJson(SwarmSnapshot swarm) =>
        OfCells(swarm, "application/geo+json", cells => GeoJsonReport.Render(cells));

    /// <summary>The file's floor, as it was drawn and with all its digits, for as long as the swarm has it.</summary>
    public static Scenario SiteOf(SwarmSnapshot swarm)
    {
        Scenario held = swarm.Settings?.Site ?? throw new RunFailedException("There is no floor to save yet.");
        if (swarm.File is not { } file || file.Plane != held.Plane)
        {
            return held;
        }

        double slack = 1e-5 * file.Size;
        bool isSame = (file.Min - held.Min).Length + (file.Max - held.Max).Length <= slack
            && Math.Abs(file.Area - held.Area) <= slack * file.Size
            && file.Rooms.Select(room => room.Id).SequenceEqual(held.Rooms.Select(room => room.Id));
        return !isSame ? held with { Backdrop = file.Backdrop }
            : file.Rooms.Count > 0 ? file with { Density = held.Density }
            : file with { Density = held.Density, Reference = held.Reference };
    }

    private static SavedLayout OfCells(SwarmSnapshot swarm, string type, Func<Partition, string> render) => new(
        render(swarm.ToPartition(SiteOf(swarm))),
        type,
        Say("It leaves out what is not online, and so has no cell", Absent(swarm)).TrimEnd());

    private static string[] Absent(SwarmSnapshot swarm) =>
        [.. swarm.Nodes.Where(node => !node.IsOnline).Select(node => node.Id), .. swarm.Missing.Select(one => one.Id)];

    private static string Say(string what, string[] ids) => ids.Length == 0 ? "" : $"{what}: {Names.List(ids)}. ";

    /// <summary>What a node publishes, with what only the file knows, such as its sensors.</summary>
    private static Agent Merge(Agent published, Agent? filed, Scenario site)
    {
        Agent agent = (filed ?? published).MovedTo(published.Position) with
        {
            Xx = published.Xx,
            Xy = published.Xy,
            Yy = published.Yy,
            HasRange = published.HasRange,
            Mu = published.Mu,
            Share = published.Share,
            Room = NamesItsRoom(filed) ? filed!.Room : NamesItsRoom(published) ? published.Room : null,
        };
        return agent.Range is var (along, across, degrees)
            ? agent.WithRange(new(Tidy(along), Tidy(across), Tidy(along) == Tidy(across) ? 0 : Tidy(degrees)))
            : agent;

        bool NamesItsRoom(Agent? one) =>
            one?.Room is { } name && site.FindRoom(name) is { } room && room == site.RoomOf(published);

        static double Tidy(double value) => Decimals.Significant(value, RangeDigits);
    }
}
