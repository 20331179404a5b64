using Hqvp.Cli.Scenarios.Systems;

namespace Hqvp.Cli.Scenarios;

/// <summary>What the user has said about how to read a file.</summary>
internal sealed record ReadOptions
{
    /// <summary>Replaces the file's workspace and adds to its obstacles. It is in the file's coordinates.</summary>
    public Walls? Workspace { get; init; }

    /// <summary>The same from a file or an option, which may have another coordinate system.</summary>
    public Draft? WorkspacePlan { get; private init; }

    /// <summary>Replaces the file's rooms.</summary>
    public Draft? RoomsPlan { get; private init; }

    public bool HasWorkspace => Workspace is not null || WorkspacePlan is not null;

    /// <summary>The property of a plan's polygons that names the rooms.</summary>
    public string? RoomNames { get; init; }

    /// <summary>The names of the polygons to keep; none keeps all.</summary>
    public IReadOnlyList<string> Features { get; init; } = [];

    /// <summary>The system of the files that name none, or an unknown one.</summary>
    public CoordinateSystem? Crs { get; init; }

    /// <summary>The scale of a drawing, as 0.02 or 1:100.</summary>
    public string? Scale { get; init; }

    /// <summary>Whether y in a drawing is to run upwards from the bottom of the page.</summary>
    public bool Flip { get; init; }

    /// <summary>The range of every agent that has none.</summary>
    public double? Range { get; init; }

    /// <summary>Whether the file may be a floor alone, because the agents are still to be placed.</summary>
    public bool AllowNoAgents { get; init; }

    /// <summary>Which columns hold what, as in id=1,x=3,y=4.</summary>
    public string? Columns { get; init; }

    /// <summary>The storey whose agents are wanted.</summary>
    public string? Floor { get; init; }

    /// <summary>Whether the storey was found in a plan, so that the agents need not name theirs.</summary>
    public bool PlanHasFloors { get; init; }

    /// <summary>Whether a table's rows are corners, which need no ids.</summary>
    public bool RowsAreCorners { get; init; }

    /// <summary>The key under which the agents stand, in a document with several lists.</summary>
    public string? List { get; init; }

    /// <summary>Whether positions are degrees or lengths; null leaves it to the file.</summary>
    public bool? InDegrees { get; init; }

    /// <summary>Whether to cut the floor's corners down to what a board takes.</summary>
    public bool Simplify { get; init; }

    /// <summary>Reads what --workspace and --rooms give. Features are picked from the first that is a file.</summary>
    public ReadOptions WithPlans(string? workspace, string? rooms) => this with
    {
        WorkspacePlan =
            workspace is null ? null : WorkspaceFile.ReadWorkspace(workspace, this with { RoomNames = null }),
        RoomsPlan = rooms is null ? null : WorkspaceFile.ReadRooms(
            rooms, workspace is not null && WorkspaceFile.IsPath(workspace) ? this with { Features = [] } : this),
    };
}
