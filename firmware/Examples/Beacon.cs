using System;
using Hqvp.Geometry;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Examples
{
    /// <summary>A sensor that knows where it is, and says when a station lies in its own cell.</summary>
    internal sealed class Beacon
    {
        private const float StationX = 1.5f, StationY = -2f;

        private readonly Node _node;

        public Beacon(Node node)
        {
            _node = node;
            node.Changed += OnChanged;
        }

        // From any thread. The node tells its peers and solves again by itself.
        public void OnFix(float x, float y, float headingDegrees)
        {
            _node.SetPosition(x, y);
            _node.SetMetric(Metric.FromAxes(along: 3, across: 8, headingDegrees, gain: 0));
        }

        // On the node's thread, which waits meanwhile: read the cell here and leave slow work to another thread.
        private static void OnChanged(Node node)
        {
            if (node.IsCertified && node.Owns(StationX, StationY))
            {
                Console.WriteLine("The station is mine; my area is " + node.Cell.Area.ToString());
            }
        }
    }
}
