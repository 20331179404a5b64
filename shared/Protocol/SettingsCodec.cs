using System;
using Hqvp.Geometry;
using Hqvp.Topology;

namespace Hqvp.Protocol
{
    /// <summary>
    /// The codec of the settings message. It writes the lowest version that can say them, and a node refuses one that
    /// it does not know rather than solve without the floor, the ranges or the rooms.
    /// </summary>
    internal sealed class SettingsCodec
    {
        internal const int OriginAt = 32;
        internal const int OriginLength = 16;
        internal const int DefaultHeartbeatMillis = 4000;

        private const int ExtendedVersion = 2;
        private const int RoomsVersion = 3;
        private const int GoalAt = 4;
        private const int FlagsAt = 5;
        private const int HeartbeatAt = 8;
        private const int StepSizeAt = 12;
        private const int ReferenceAt = 16;
        private const int HeadLength = 48;

        // Version 2 goes on with the radius, the density's base and four counts.
        private const int CountsAt = HeadLength + 8;
        private const int ExtendedHeadLength = CountsAt + 16;

        private const int HasReference = 1;
        private const int AtMean = 2;
        private const int HasLambda = 4;
        private const int HasGain = 8;
        private const int IsInDegrees = 16;
        private const int HasDensity = 32;
        private const int EndsAtRanges = 64;
        private const int HasPlan = 128;

        private const int LeastHeartbeatMillis = 100;
        private const int GreatestHeartbeatMillis = 600000;

        internal SettingsCodec(float[] corners)
        {
            Corners = corners;
        }

        /// <summary>The convex polygon, which holds the floor if there is one.</summary>
        internal float[] Corners { get; private set; }

        internal Floor? Floor { get; set; }

        internal Density? Density { get; set; }

        internal ReferenceAgent? Reference { get; set; }

        internal Goal Goal { get; set; }

        internal float StepSize { get; set; }

        internal float Radius { get; set; }

        /// <summary>0 stands for the default.</summary>
        internal int HeartbeatMillis { get; set; }

        /// <summary>The origin of the swarm's frame in the user's coordinates: the bytes of two doubles.</summary>
        internal byte[] Origin { get; set; } = new byte[OriginLength];

        internal bool InDegrees { get; set; }

        internal bool HasRanges { get; set; }

        /// <summary>Null if there are no rooms.</summary>
        internal RoomPlan? Plan { get; set; }

        /// <summary>How many bytes were read. With a plan, a room's message may follow them.</summary>
        internal int Length { get; private set; }

        /// <param name="message">The message.</param>
        /// <param name="known">A floor to use again if the message has the same, which spares a board two.</param>
        /// <exception cref="ArgumentException">The message is not usable.</exception>
        internal static SettingsCodec Decode(byte[] message, Floor? known = null)
        {
            Require(message.Length > HeadLength, "length");
            int version = BitConverter.ToInt32(message, 0);
            Require(version is Packet.Version or ExtendedVersion or RoomsVersion, "version");
            var settings = new SettingsCodec(new float[0]) { Length = message.Length };
            settings.ReadHead(message);
            if (version != Packet.Version)
            {
                settings.ReadExtension(message, version == RoomsVersion ? message[FlagsAt] : 0, known);
            }
            else
            {
                int length = message.Length - HeadLength;
                Require(length % 8 == 0 && length <= 8 * Workspace.MaxCorners, "length");
                settings.Corners = ReadFloats(message, HeadLength, length / 4);
            }

            return settings;
        }

        internal byte[] Encode()
        {
            int version = HasRanges || Plan != null ? RoomsVersion : ExtendedVersion;
            if (version == ExtendedVersion && Floor == null && Density == null && Radius == 0 && !InDegrees)
            {
                return WriteHead(new Packet(HeadLength + (4 * Corners.Length))).Add(Corners, 0, Corners.Length).Payload;
            }

            int[] ringEnds = Floor == null ? new int[0] : Floor.RingEnds;
            float[] floor = Floor == null ? new float[0] : Floor.Corners;
            float[] peaks = Density == null ? new float[0] : Density.Peaks;
            int length = ExtendedHeadLength + (4 * (Corners.Length + ringEnds.Length + floor.Length + peaks.Length));
            Packet packet = WriteHead(new Packet(Plan == null ? length : length + RoomPlan.Length, version))
                .Add(Radius).Add(Density == null ? 0 : Density.Base)
                .Add(Corners.Length / 2).Add(ringEnds.Length).Add(floor.Length / 2)
                .Add(peaks.Length / Density.PeakStride).Add(Corners, 0, Corners.Length);
            foreach (int end in ringEnds)
            {
                packet.Add(end);
            }

            packet.Add(floor, 0, floor.Length).Add(peaks, 0, peaks.Length);
            return (Plan == null ? packet : Plan.Write(packet)).Payload;
        }

        private static float[] ReadFloats(byte[] message, int offset, int count)
        {
            var values = new float[count];
            Require(Bytes.TryReadFloats(message, offset, values), "number");
            return values;
        }

        private static int ReadCount(byte[] message, int offset, int limit, string what)
        {
            int count = BitConverter.ToInt32(message, offset);
            Require(count >= 0 && count <= limit, what);
            return count;
        }

        private static bool HoldsFloor(byte[] message, int at, Floor floor)
        {
            bool holds = true;
            foreach (int end in floor.RingEnds)
            {
                holds &= BitConverter.ToInt32(message, at) == end;
                at += 4;
            }

            foreach (float coordinate in floor.Corners)
            {
                float given = BitConverter.ToSingle(message, at);
                holds &= !float.IsNaN(given) && given == coordinate;
                at += 4;
            }

            return holds;
        }

        private static Floor ReadFloor(byte[] message, int endsAt, int ringCount, int cornerCount)
        {
            var rings = new float[ringCount][];
            int cornersAt = endsAt + (4 * ringCount), start = 0;
            for (int ring = 0; ring < ringCount; ring++)
            {
                int end = ReadCount(message, endsAt + (4 * ring), cornerCount, "ring");
                Require(end > start, "ring");
                rings[ring] = ReadFloats(message, cornersAt + (8 * start), 2 * (end - start));
                start = end;
            }

            Require(start == cornerCount, "ring");
            return new Floor(rings);
        }

        private static void Require(bool holds, string what)
        {
            if (!holds)
            {
                throw new ArgumentException("bad settings: " + what);
            }
        }

        private void ReadHead(byte[] message)
        {
            Goal = (Goal)message[GoalAt];
            Require(Goal <= Goal.Balance, "goal");
            int heartbeat = HeartbeatMillis = BitConverter.ToInt32(message, HeartbeatAt);
            Require(heartbeat is 0 or (>= LeastHeartbeatMillis and <= GreatestHeartbeatMillis), "heartbeat");
            StepSize = ReadFloats(message, StepSizeAt, 1)[0];
            Array.Copy(message, OriginAt, Origin, 0, OriginLength);

            float[] reference = ReadFloats(message, ReferenceAt, 4);
            float x = reference[0], y = reference[1], lambda = reference[2], gain = reference[3];
            Require(StepSize >= 0 && Floats.IsCoordinate(x) && Floats.IsCoordinate(y), "number");
            int flags = message[FlagsAt];
            if ((flags & HasReference) != 0)
            {
                bool hasLambda = (flags & HasLambda) != 0;
                Require(!hasLambda || Metric.IsValid(lambda, 0, lambda, 0), "lambda");
                Reference = new ReferenceAgent(
                    (flags & AtMean) != 0, x, y, hasLambda, lambda, (flags & HasGain) != 0, gain);
            }
        }

        private void ReadExtension(byte[] message, int roomsFlags, Floor? known)
        {
            Require(message.Length >= ExtendedHeadLength, "length");
            int corners = ReadCount(message, CountsAt, Workspace.MaxCorners, "too many corners");
            int rings = ReadCount(message, CountsAt + 4, Floor.MaxCorners, "ring");
            int floorCorners = ReadCount(message, CountsAt + 8, Floor.MaxCorners, "too many corners");
            int peaks = ReadCount(message, CountsAt + 12, Density.MaxPeaks, "too many peaks");
            int endsAt = ExtendedHeadLength + (8 * corners), peaksAt = endsAt + (4 * rings) + (8 * floorCorners);
            Length = peaksAt + (4 * Density.PeakStride * peaks);
            if ((roomsFlags & HasPlan) != 0)
            {
                Plan = message.Length >= Length + RoomPlan.Length ? RoomPlan.Read(message, Length) : null;
                Require(Plan != null, "plan");
                Length += RoomPlan.Length;
            }

            Require(Plan != null || message.Length == Length, "length");
            HasRanges = (roomsFlags & EndsAtRanges) != 0;
            Require(!HasRanges || Reference == null, "ranges and a reference agent");

            float[] radiusAndBase = ReadFloats(message, HeadLength, 2);
            Radius = radiusAndBase[0];
            Require(Radius >= 0 && Floats.IsCoordinate(Radius), "radius");
            InDegrees = (message[FlagsAt] & IsInDegrees) != 0;
            Corners = ReadFloats(message, ExtendedHeadLength, 2 * corners);
            bool isKnown = known != null && known.RingCount == rings && known.CornerCount == floorCorners
                && HoldsFloor(message, endsAt, known);
            Floor = isKnown ? known : floorCorners == 0 ? null : ReadFloor(message, endsAt, rings, floorCorners);
            if ((message[FlagsAt] & HasDensity) != 0)
            {
                Density = new Density(radiusAndBase[1], ReadFloats(message, peaksAt, Density.PeakStride * peaks));
            }
        }

        // Unused values are zero, so that equal settings are equal bytes.
        private Packet WriteHead(Packet packet)
        {
            int flags = (InDegrees ? IsInDegrees : 0) | (Density == null ? 0 : HasDensity)
                | (HasRanges ? EndsAtRanges : 0) | (Plan == null ? 0 : HasPlan);
            var values = new float[4];
            if (Reference is { } reference)
            {
                flags |= HasReference | (reference.AtMean ? AtMean : 0) | (reference.HasLambda ? HasLambda : 0)
                    | (reference.HasGain ? HasGain : 0);
                values[0] = reference.AtMean ? 0 : reference.X;
                values[1] = reference.AtMean ? 0 : reference.Y;
                values[2] = reference.HasLambda ? reference.Lambda : 0;
                values[3] = reference.HasGain ? reference.Gain : 0;
            }

            return packet.Add(new[] { (byte)Goal, (byte)flags }, 4).Add(HeartbeatMillis).Add(StepSize)
                .Add(values, 0, values.Length).Add(Origin);
        }
    }
}
