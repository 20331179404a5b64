using System;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Protocol
{
    /// <summary>What all nodes of a swarm must agree on. Immutable.</summary>
    public sealed class SwarmSettings
    {
#pragma warning disable CA1051 // They were released as fields, and never change.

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
        internal readonly bool InDegrees;

        /// <summary>Settings with no reference agent and no goal.</summary>
        public SwarmSettings(Workspace workspace)
            : this(new SettingsCodec(workspace.Corners) { Floor = workspace.Floor, Density = workspace.Density }
                .Encode())
        {
        }

        /// <summary>Reads the swarm's settings message, and keeps the array.</summary>
        /// <exception cref="ArgumentException">The message is not usable.</exception>
        public SwarmSettings(byte[] message)
            : this(message, null)
        {
        }

        internal SwarmSettings(byte[] message, Floor? known)
        {
            SettingsCodec settings = SettingsCodec.Decode(message, known);
            Workspace = new Workspace(settings.Corners, settings.Floor, settings.Density);
            Goal = settings.Goal;
            StepSize = settings.StepSize;
            Radius = settings.Radius;
            HeartbeatMillis =
                settings.HeartbeatMillis == 0 ? SettingsCodec.DefaultHeartbeatMillis : settings.HeartbeatMillis;
            Reference = settings.Reference;
            InDegrees = settings.InDegrees;
            Message = message;
            Digest = Bytes.Hash(message, message.Length);
        }

        /// <summary>The radius of each robot under the cover goal; 0 if not given.</summary>
        public float Radius { get; }

        /// <summary>Whether there is a reference agent, which leaves part of the workspace uncovered.</summary>
        public bool HasReference => Reference != null;

        /// <summary>
        /// Whether the settings give the reference agent's gain. If not it is the least configured one.
        /// </summary>
        public bool FixesReferenceGain => Reference != null && Reference.HasGain;

        internal bool HasMeanReference => Reference != null && Reference.AtMean;

        internal UserFrame ReadFrame() => new(Message, SettingsCodec.OriginAt, InDegrees);
    }
}
