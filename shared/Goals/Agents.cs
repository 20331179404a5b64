using Hqvp.Nodes;

namespace Hqvp.Goals
{
    /// <summary>Names the values that <see cref="Node.GetAgent"/> gives.</summary>
    internal static class Agents
    {
        internal const int X = 0;
        internal const int Y = 1;
        internal const int Xx = 2;
        internal const int Xy = 3;
        internal const int Yy = 4;
        internal const int Gain = 5;
        internal const int ValueCount = 6;

        internal static bool IsReference(string id) => id[0] == '$';

        internal static float Cost(float[] agent, float x, float y)
        {
            float dx = x - agent[X], dy = y - agent[Y];
            return (((agent[Xx] * dx) + (2 * agent[Xy] * dy)) * dx) + (agent[Yy] * dy * dy) + agent[Gain];
        }
    }
}
