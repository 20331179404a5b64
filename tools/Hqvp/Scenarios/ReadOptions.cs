namespace Hqvp.Cli.Scenarios;

/// <summary>What the user has said about how to read a file.</summary>
internal sealed record ReadOptions
{
    /// <summary>Replaces the file's workspace and adds to its obstacles. It is in the file's coordinates.</summary>
    public Walls? Workspace { get; init; }

    /// <summary>Replaces the file's rooms. They are in the file's coordinates.</summary>
    public IReadOnlyList<DrawnRoom>? Rooms { get; init; }

    /// <summary>The range of every agent that has none.</summary>
    public double? Range { get; init; }

    /// <summary>Whether the file may be a floor alone, because the agents are still to be placed.</summary>
    public bool AllowNoAgents { get; init; }

    /// <summary>Which columns hold what, as in id=1,x=3,y=4.</summary>
    public string? Columns { get; init; }

    /// <summary>The storey whose agents are wanted.</summary>
    public string? Floor { get; init; }

    /// <summary>The key under which the agents stand, in a document with several lists.</summary>
    public string? List { get; init; }

    /// <summary>Whether positions are degrees or lengths; null leaves it to the file.</summary>
    public bool? InDegrees { get; init; }

    /// <summary>Whether to cut the floor's corners down to what a board takes.</summary>
    public bool Simplify { get; init; }
}
