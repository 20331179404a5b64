using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Cli.Wire;

/// <summary>An agent's position, matrix and gain.</summary>
internal sealed record AgentValues(float X, float Y, float Xx, float Xy, float Yy, float Mu)
{
    public int Digest => NodeRecord.DigestOf([X, Y, Xx, Xy, Yy, Mu], 0);

    public static AgentValues Of(float[] values) =>
        new(values[0], values[1], values[2], values[3], values[4], values[5]);
}

/// <summary>A neighbour, with the digest of the values that the node solved with.</summary>
internal sealed record OutlineNeighbor(string Id, int Digest);

/// <summary>
/// A rational quadratic Bezier arc, relative to the agent, that ends where the ring's next edge starts. Its owner is
/// the index of a neighbour, or the complement of the index of a wall.
/// </summary>
internal sealed record OutlineEdge(float X, float Y, float ControlX, float ControlY, float Weight, int Owner);

internal sealed record OutlineRing(bool IsHole, IReadOnlyList<OutlineEdge> Edges);

/// <summary>The tiles that a node listens to, bounds included.</summary>
internal sealed record TileRange(int MinColumn, int MinRow, int MaxColumn, int MaxRow)
{
    public (float MinX, float MinY, float MaxX, float MaxY) ToBox(Workspace workspace)
    {
        float tile = workspace.Size / Tiles.PerSide;
        return (
            workspace.MinX + (MinColumn * tile),
            workspace.MinY + (MinRow * tile),
            workspace.MinX + ((MaxColumn + 1) * tile),
            workspace.MinY + ((MaxRow + 1) * tile));
    }
}

/// <summary>All that a node says about its cell, in the bits that it solved with and in the local frame.</summary>
internal sealed record OutlineMessage
{
    public int SettingsDigest { get; init; }

    public required AgentValues Agent { get; init; }

    public AgentValues? Reference { get; init; }

    public float Share { get; init; }

    public float LeastEigenvalue { get; init; }

    public float LeastGain { get; init; }

    public float Area { get; init; }

    public float CentroidX { get; init; }

    public float CentroidY { get; init; }

    /// <summary>The paper's eta; null with no reference agent, or if the bounding ellipse has no interior.</summary>
    public float? CommRadius { get; init; }

    public required TileRange Listening { get; init; }

    public int PeersHeard { get; init; }

    public int Pieces { get; init; }

    public bool Overflowed { get; init; }

    public IReadOnlyList<OutlineNeighbor> Neighbors { get; init; } = [];

    public IReadOnlyList<OutlineRing> Rings { get; init; } = [];

    /// <summary>Null with no density.</summary>
    public (float Mass, float X, float Y)? Mass { get; init; }

    /// <summary>Null if the payload is not an outline.</summary>
    public static OutlineMessage? Decode(byte[] payload) => OutlineCodec.Decode(payload) is not { } codec ? null : new()
    {
        SettingsDigest = codec.SettingsDigest,
        Agent = AgentValues.Of(codec.Agent),
        Reference = codec.Reference[SetCodec.Xx] == 0 ? null : AgentValues.Of(codec.Reference),
        Share = codec.Measures[OutlineCodec.Share],
        LeastEigenvalue = codec.Measures[OutlineCodec.LeastEigenvalue],
        LeastGain = codec.Measures[OutlineCodec.LeastGain],
        Area = codec.Measures[OutlineCodec.Area],
        CentroidX = codec.Measures[OutlineCodec.CentroidX],
        CentroidY = codec.Measures[OutlineCodec.CentroidY],
        CommRadius = codec.Measures[OutlineCodec.CommRadius] is > 0 and float eta ? eta : null,
        Listening = new(codec.Listening[0], codec.Listening[1], codec.Listening[2], codec.Listening[3]),
        PeersHeard = codec.PeersHeard,
        Pieces = codec.Pieces,
        Overflowed = codec.Overflowed,
        Neighbors = [.. codec.NeighborIds.Zip(codec.NeighborDigests, (id, digest) => new OutlineNeighbor(id, digest))],
        Rings = [.. RingsOf(codec)],
        Mass = codec.Mass is [float mass, float x, float y] ? (mass, x, y) : null,
    };

    private static IEnumerable<OutlineRing> RingsOf(OutlineCodec codec)
    {
        OutlineEdge[] edges =
        [
            .. codec.Edges.Chunk(Cell.EdgeStride)
                .Zip(codec.Owners, (v, owner) => new OutlineEdge(v[0], v[1], v[2], v[3], v[4], owner)),
        ];
        int start = 0;
        foreach (int marked in codec.RingEnds)
        {
            int end = marked < 0 ? ~marked : marked;
            yield return new OutlineRing(marked < 0, edges[start..end]);
            start = end;
        }
    }
}
