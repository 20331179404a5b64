using System;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Protocol
{
    /// <summary>What all nodes of a swarm must agree on. Immutable.</summary>
    public sealed class SwarmSettings
    {
        // The layout, which docs/protocol.md explains.
        internal const int GoalAt = 4;
        internal const int FlagsAt = 5;
        internal const int HeartbeatAt = 8;
        internal const int FloatsAt = 12;
        internal const int OriginAt = 32;
        internal const int CornersAt = 48;

        internal const int HasReference = 1;
        internal const int AtMean = 2;
        internal const int HasLambda = 4;
        internal const int HasGain = 8;

#pragma warning disable CA1051 // A property costs flash and an interpreted call, and these never change.

        /// <summary>The region that the swarm divides.</summary>
        public readonly Workspace Workspace;

        /// <summary>What the swarm has been asked to do.</summary>
        public readonly Goal Goal;

        /// <summary>The furthest that one step of the cover goal moves a node; 0 if not given.</summary>
        public readonly float StepSize;

        /// <summary>How often a node repeats its record. A peer is given up after 3.5 of these.</summary>
        public readonly int HeartbeatMillis;
#pragma warning restore CA1051

        internal readonly byte[] Message;
        internal readonly int Digest;
        internal readonly ReferenceAgent? Reference;

        /// <summary>Settings with no reference agent and no goal.</summary>
        public SwarmSettings(Workspace workspace)
            : this(new Packet(CornersAt + (4 * workspace.Corners.Length)) { Offset = CornersAt }
                .Add(workspace.Corners, 0, workspace.Corners.Length).Payload)
        {
        }

        /// <summary>Reads the swarm's settings message, and keeps the array.</summary>
        /// <exception cref="ArgumentException">The message is not usable.</exception>
        public SwarmSettings(byte[] message)
        {
            int length = message.Length - CornersAt;
            Require(length > 0 && length % 8 == 0 && length <= 8 * Workspace.MaxCorners, "length");
            Require(BitConverter.ToInt32(message, 0) == Packet.Version, "version");
            Goal = (Goal)message[GoalAt];
            Require(Goal <= Goal.Balance, "goal");

            int heartbeat = BitConverter.ToInt32(message, HeartbeatAt);
            HeartbeatMillis = heartbeat = heartbeat == 0 ? 4000 : heartbeat;
            Require(heartbeat >= 100 && heartbeat <= 600000, "heartbeat");

            var values = new float[5];
            var corners = new float[length / 4];
            Require(
                Bytes.TryReadFloats(message, FloatsAt, values) && Bytes.TryReadFloats(message, CornersAt, corners)
                && values[0] >= 0 && Floats.IsCoordinate(values[1]) && Floats.IsCoordinate(values[2]),
                "number");
            StepSize = values[0];
            Workspace = new Workspace(corners);

            int flags = message[FlagsAt];
            if ((flags & HasReference) != 0)
            {
                bool hasLambda = (flags & HasLambda) != 0;
                bool hasGain = (flags & HasGain) != 0;
                Require(!hasLambda || Metric.IsValid(values[3], 0, values[3], 0), "lambda");
                Reference = new ReferenceAgent(
                    (flags & AtMean) != 0, values[1], values[2], hasLambda, values[3], hasGain, values[4]);
            }

            Message = message;
            Digest = Bytes.Hash(message, message.Length);
        }

        private static void Require(bool holds, string what)
        {
            if (!holds)
            {
                throw new ArgumentException("bad settings: " + what);
            }
        }
    }
}
