using System;
using System.ComponentModel;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Protocol
{
    /// <summary>What all nodes of a swarm must agree on. Immutable.</summary>
    public sealed class SwarmSettings
    {
#pragma warning disable CA1051 // They were released as fields, and never change.

        /// <summary>The region that the swarm divides; with rooms, the node's room.</summary>
        public readonly Workspace Workspace;

        /// <summary>What the swarm has been asked to do.</summary>
        public readonly Goal Goal;

        /// <summary>The furthest that one step of the cover goal moves a node; 0 if not given.</summary>
        public readonly float StepSize;

        /// <summary>How often a node repeats its record. A peer is given up after 3.5 of these.</summary>
        public readonly int HeartbeatMillis;
#pragma warning restore CA1051

        /// <summary>The swarm's message, and after it the room's if there is one.</summary>
        internal readonly byte[] Message;
        internal readonly int Digest;
        internal readonly ReferenceAgent? Reference;
        internal readonly bool InDegrees;

        /// <summary>Null if there are no rooms.</summary>
        internal readonly RoomPlan? Plan;

        private readonly int _swarmLength;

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
            SettingsCodec shape = settings;
            Plan = settings.Plan;
            _swarmLength = settings.Length;
            if (_swarmLength < message.Length)
            {
                RoomCodec room = RoomCodec.Decode(message, _swarmLength) is { } given && given.PlanHash == Plan!.Hash
                    ? given
                    : throw new ArgumentException("bad settings: room");
                shape = room.ReadShape(known);
                Room = room.Id;
            }

            Workspace = new Workspace(shape.Corners, shape.Floor, settings.Density);
            Goal = settings.Goal;
            StepSize = settings.StepSize;
            Radius = settings.Radius;
            HeartbeatMillis =
                settings.HeartbeatMillis == 0 ? SettingsCodec.DefaultHeartbeatMillis : settings.HeartbeatMillis;
            HasRanges = settings.HasRanges;
            Reference = HasRanges ? ReferenceAgent.BeyondRanges() : settings.Reference;
            InDegrees = settings.InDegrees;
            Message = message;
            Digest = Bytes.Hash(message, message.Length);
        }

        /// <summary>The radius of each robot under the cover goal; 0 if not given.</summary>
        public float Radius { get; }

        /// <summary>The id of the node's room; null if there are no rooms, or it has yet to find its own.</summary>
        public string? Room { get; }

        /// <summary>Whether each cell ends where its agent's cost reaches 1.</summary>
        public bool HasRanges { get; }

        /// <summary>Whether a reference agent, or the ranges, leave part of the workspace uncovered.</summary>
        public bool HasReference => Reference != null;

        /// <summary>
        /// Whether the settings give the reference agent's gain. If not it is the least configured one.
        /// </summary>
        [EditorBrowsable(EditorBrowsableState.Never)]
        public bool FixesReferenceGain => Reference != null && Reference.HasGain;

        internal bool HasMeanReference => Reference != null && Reference.AtMean;

        /// <summary>What the topics of the node's room start with. Nobody publishes in that of no room.</summary>
        internal string ComputeScope() => Plan == null ? "" : Topics.Room + (Room ?? "-") + "/";

        /// <summary>The room's place among the rooms, from 0; -1 if there is none.</summary>
        internal int RoomNumber => Room == null ? -1 : RoomCodec.Decode(Message, _swarmLength)!.Number;

        /// <summary>The hash of the swarm's message alone, which is the same in all rooms.</summary>
        internal int ComputeSwarmDigest() => Bytes.Hash(Message, _swarmLength);

        /// <summary>The workspace that holds all rooms.</summary>
        internal Workspace ReadFloor() => Room == null ? Workspace : new(SettingsCodec.Decode(Message).Corners);

        /// <summary>Whether this is the swarm's message.</summary>
        internal bool CameFrom(byte[] message) =>
            message.Length == _swarmLength && Bytes.Common(message, Message) == _swarmLength;

        /// <summary>The settings of a node in the room whose message this is.</summary>
        /// <exception cref="ArgumentException">It is not a room of this plan.</exception>
        internal SwarmSettings In(byte[] room) => Join(Message, _swarmLength, room, 0);

        /// <summary>The settings that follow from a new message. The room stays unless the plan changes.</summary>
        /// <exception cref="ArgumentException">The message is not usable.</exception>
        internal SwarmSettings Next(byte[] message)
        {
            SettingsCodec? head = Room == null ? null : SettingsCodec.Decode(message);
            if (head != null && head.Plan != null && head.Plan.Hash == Plan!.Hash && head.Length == message.Length)
            {
                return Join(message, message.Length, Message, _swarmLength);
            }

            var next = new SwarmSettings(message, Workspace.Floor);
            return next.Room == null ? next : throw new ArgumentException("bad settings: length");
        }

        internal UserFrame ReadFrame() => new(Message, SettingsCodec.OriginAt, InDegrees);

        private SwarmSettings Join(byte[] swarm, int swarmLength, byte[] room, int roomAt)
        {
            var message = new byte[swarmLength + room.Length - roomAt];
            Array.Copy(swarm, message, swarmLength);
            Array.Copy(room, roomAt, message, swarmLength, room.Length - roomAt);
            return new SwarmSettings(message, Workspace.Floor);
        }
    }
}
