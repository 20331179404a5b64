using System.Text;
using Hqvp.Geometry;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Cli.Wire;

/// <summary>An agent's position, matrix and gain.</summary>
internal sealed record AgentValues(float X, float Y, float Xx, float Xy, float Yy, float Mu)
{
    public int Digest => NodeRecord.DigestOf([X, Y, Xx, Xy, Yy, Mu], 0);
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
        float tile = Tiles.Side(workspace) / Tiles.PerSide;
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

    /// <summary>Null if the payload is not an outline.</summary>
    public static OutlineMessage? Decode(byte[] payload)
    {
        using var reader = new BinaryReader(new MemoryStream(payload));
        try
        {
            return Read(reader);
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException)
        {
            return null;
        }
    }

    private static OutlineMessage Read(BinaryReader reader)
    {
        Require(reader.ReadInt32() == Packet.Version);
        var message = new OutlineMessage
        {
            SettingsDigest = reader.ReadInt32(),
            Agent = ReadAgent(reader) ?? throw new InvalidDataException(),
            Reference = ReadAgent(reader),
            Share = ReadFinite(reader),
            LeastEigenvalue = ReadFinite(reader),
            LeastGain = ReadFinite(reader),
            Area = ReadFinite(reader),
            CentroidX = ReadFinite(reader),
            CentroidY = ReadFinite(reader),
            CommRadius = reader.ReadSingle() is > 0 and < float.PositiveInfinity and var eta ? eta : null,
            Listening = new TileRange(ReadTile(reader), ReadTile(reader), ReadTile(reader), ReadTile(reader)),
            PeersHeard = ReadCount(reader),
            Pieces = ReadCount(reader),
            Overflowed = reader.ReadInt32() != 0,
        };
        int neighborCount = ReadCount(reader);
        int ringCount = ReadCount(reader);
        int edgeCount = ReadCount(reader);
        Require(message.Area >= 0);
        Require(reader.BaseStream.Length == Reporter.Length(neighborCount, ringCount, edgeCount));

        OutlineNeighbor[] neighbors = [.. Enumerable.Range(0, neighborCount).Select(_ => ReadNeighbor(reader))];
        int[] ringEnds = [.. Enumerable.Range(0, ringCount).Select(_ => reader.ReadInt32())];
        OutlineEdge[] edges = [.. Enumerable.Range(0, edgeCount).Select(_ => ReadEdge(reader, neighborCount))];

        var rings = new List<OutlineRing>();
        int start = 0;
        foreach (int marked in ringEnds)
        {
            int end = marked < 0 ? ~marked : marked;
            Require(end > start && end <= edgeCount);
            rings.Add(new OutlineRing(marked < 0, edges[start..end]));
            start = end;
        }

        return message with { Neighbors = neighbors, Rings = rings };
    }

    private static AgentValues? ReadAgent(BinaryReader reader)
    {
        float[] v = [.. Enumerable.Range(0, AgentTable.Stride).Select(_ => ReadFinite(reader))];
        Require(v[2] == 0
            || (Floats.IsCoordinate(v[0]) && Floats.IsCoordinate(v[1]) && Metric.IsValid(v[2], v[3], v[4], v[5])));
        return v[2] == 0 ? null : new AgentValues(v[0], v[1], v[2], v[3], v[4], v[5]);
    }

    private static OutlineNeighbor ReadNeighbor(BinaryReader reader)
    {
        string id = Encoding.ASCII.GetString(reader.ReadBytes(Reporter.IdLength)).TrimEnd('\0');
        Require(id == Ids.Reference || Ids.IsValid(id));
        return new OutlineNeighbor(id, reader.ReadInt32());
    }

    private static OutlineEdge ReadEdge(BinaryReader reader, int neighborCount)
    {
        float[] v = [.. Enumerable.Range(0, Cell.EdgeStride).Select(_ => ReadFinite(reader))];
        int owner = reader.ReadInt32();
        Require(v[4] > 0 && owner < neighborCount && ~owner < Workspace.MaxCorners);
        return new OutlineEdge(v[0], v[1], v[2], v[3], v[4], owner);
    }

    private static float ReadFinite(BinaryReader reader)
    {
        float value = reader.ReadSingle();
        Require(float.IsFinite(value));
        return value;
    }

    private static int ReadTile(BinaryReader reader) => ReadUpTo(reader, Tiles.PerSide - 1);

    private static int ReadCount(BinaryReader reader) => ReadUpTo(reader, ushort.MaxValue);

    private static int ReadUpTo(BinaryReader reader, int limit)
    {
        int value = reader.ReadInt32();
        Require(value >= 0 && value <= limit);
        return value;
    }

    private static void Require(bool holds)
    {
        if (!holds)
        {
            throw new InvalidDataException();
        }
    }
}
