using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>The codec of the cell message: the gist of an outline, for people and dashboards.</summary>
    internal static class CellCodec
    {
        /// <param name="cell">The cell.</param>
        /// <param name="commRadius">The paper's eta, or 0 where it has none.</param>
        /// <param name="peersHeard">How many peers the node holds.</param>
        /// <param name="omittedEdges">How many edges the outline leaves out.</param>
        /// <param name="room">The id of the node's room, or null.</param>
        internal static byte[] Encode(Cell cell, float commRadius, int peersHeard, int omittedEdges, string? room)
        {
            string neighbors = "";
            for (int i = 0; i < cell.NeighborCount; i++)
            {
                neighbors = string.Concat(neighbors, i == 0 ? "\"" : ",\"", cell.GetNeighbor(i), "\"");
            }

            bool hasArea = cell.Area > 0;
            JsonWriter json = new JsonWriter().Number("x", cell.X).Number("y", cell.Y).Number("mu", cell.Gain)
                .Number("area", cell.Area)
                .Number("centroidX", cell.CentroidX, hasArea).Number("centroidY", cell.CentroidY, hasArea)
                .Whole("pieces", cell.Pieces).Raw("neighbors", "[" + neighbors + "]")
                .Number("commRadius", commRadius, commRadius > 0).Whole("peersHeard", peersHeard);
            if (cell.Workspace!.Density != null)
            {
                json.Number("mass", cell.Mass).Number("massCentroidX", cell.MassCentroidX, hasArea)
                    .Number("massCentroidY", cell.MassCentroidY, hasArea);
            }

            json = room == null ? json : json.Text("room", room);
            return (omittedEdges > 0 ? json.Whole("omittedEdges", omittedEdges) : json).ToBytes();
        }
    }
}
