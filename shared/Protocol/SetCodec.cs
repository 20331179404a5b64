using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>
    /// The codec of a set command and of its answer, which has the same keys for a node's own values.
    /// </summary>
    internal sealed class SetCodec
    {
        // A node's own values. The first six are an agent's, in the order of every record and table.
        internal const int X = 0;
        internal const int Y = 1;
        internal const int Xx = 2;
        internal const int Xy = 3;
        internal const int Yy = 4;
        internal const int Gain = 5;
        internal const int Share = 6;
        internal const int Count = 7;

        /// <summary>In a mask of values, the three of the matrix.</summary>
        internal const int Matrix = (1 << Xx) | (1 << Xy) | (1 << Yy);

        // The other way to give the matrix.
        private const int Along = 7;
        private const int Across = 8;
        private const int Degrees = 9;
        private const int Range = 10;
        private const int Axes = (1 << Along) | (1 << Across) | (1 << Degrees);

        private const string Keys = "x y xx xy yy mu share along across degrees range";

        internal readonly float[] Values = new float[Range + 1];

        private SetCodec()
        {
        }

        /// <summary>A bit for each of the <see cref="Values"/> that the message gives.</summary>
        internal int Mask { get; private set; }

        /// <summary>The command asks for the configured values, before any that it gives.</summary>
        internal bool Resets { get; private set; }

        /// <summary>The id of a room; empty for the one where the node stands, null if not given.</summary>
        internal string? Room { get; private set; }

        internal string Request { get; private set; } = "";

        /// <summary>Why the command is refused, or null.</summary>
        internal string? Error { get; private set; }

        internal string? Warning { get; private set; }

        /// <summary>Reads a command. Reading goes on after an error, so that the answer can name its request.</summary>
        internal static SetCodec DecodeCommand(byte[] payload, SwarmSettings settings)
        {
            var command = new SetCodec();
            var json = new JsonReader(payload);
            var point = new JsonPoint();
            string[] keys = Keys.Split(' ');
            while (json.Next())
            {
                if (json.Key == "request")
                {
                    command.Request = json.Text ?? json.Raw;
                }
                else if (json.Key == "reset")
                {
                    command.Resets = json.Text == null && json.Raw == "true";
                    command.Error ??= command.Resets ? null : "reset can only be true";
                }
                else if (json.Key == "room")
                {
                    command.Room = json.Text;
                    command.Error ??= json.Text == "" || RoomCodec.IsId(json.Text) ? null : "room takes a room's id";
                }
                else if (!point.Take(json))
                {
                    command.TakeNumber(json, Array.IndexOf(keys, json.Key));
                }
            }

            command.Error ??= point.Fault ?? (json.Failed ? "not flat JSON of at most 512 bytes" : null);
            command.TakePosition(point, settings);
            command.TurnRangeIntoAxes(settings);
            command.TurnAxesIntoMatrix();
            return command;
        }

        /// <summary>Null if the payload is not an answer. Unless there is an error it has all the values.</summary>
        internal static SetCodec? DecodeAnswer(byte[] payload)
        {
            var answer = new SetCodec();
            var json = new JsonReader(payload, 4 * JsonReader.DefaultMaxLength);
            string[] keys = Keys.Split(' ');
            string? request = null, error = null;
            bool obeyed = false;
            while (json.Next())
            {
                int i = Array.IndexOf(keys, json.Key);
                if (i >= 0 && i < Count)
                {
                    answer.TakeNumber(json, i);
                }

                request = json.Key == "request" ? json.Text : request;
                error = json.Key == "error" ? json.Text : error;
                obeyed |= json.Key == "ok" && json.Text == null && json.Raw == "true";
                answer.Room = json.Key == "room" ? json.Text : answer.Room;
                answer.Warning = json.Key == "warning" ? json.Text : answer.Warning;
            }

            answer.Request = request ?? "";
            answer.Error = obeyed ? null : error ?? "it gave no reason";
            return json.Failed || request == null || (obeyed && answer.Mask != (1 << Count) - 1) ? null : answer;
        }

        internal static byte[] EncodeAnswer(string request, float[] values, string? warning, string? room = null)
        {
            string[] keys = Keys.Split(' ');
            JsonWriter json = new JsonWriter().Text("request", request).Flag("ok", true);
            for (int i = 0; i < Count; i++)
            {
                json.Number(keys[i], values[i]);
            }

            json = room == null ? json : json.Text("room", room);
            return (warning == null ? json : json.Text("warning", warning)).ToBytes();
        }

        internal static byte[] EncodeRefusal(string request, string error) =>
            new JsonWriter().Text("request", request).Flag("ok", false).Text("error", error).ToBytes();

        private void TakeNumber(JsonReader json, int index)
        {
            if (index < 0 || !json.IsNumber)
            {
                Error ??= (index < 0 ? "unknown key: " : "bad number: ") + json.Key;
                return;
            }

            Values[index] = json.Number;
            Mask |= 1 << index;
        }

        private void TakePosition(JsonPoint point, SwarmSettings settings)
        {
            if (!point.IsGiven)
            {
                return;
            }

            if (!point.TryResolve(settings, mayLackOne: true))
            {
                Error ??= point.Fault;
            }

            Values[X] = point.X;
            Values[Y] = point.Y;
            Mask |= (point.HasX ? 1 << X : 0) | (point.HasY ? 1 << Y : 0);
        }

        private void TurnRangeIntoAxes(SwarmSettings settings)
        {
            const float LeastRange = 1e-6f;
            float range = Values[Range];
            if (settings.HasRanges && Values[Gain] < 0)
            {
                Error ??= "a negative mu would reach beyond the range";
            }

            if ((Mask & (1 << Range)) == 0)
            {
                return;
            }

            Error ??= !settings.HasRanges ? "the swarm has no ranges"
                : (Mask & (Axes | Matrix)) != 0 ? "give a range or a matrix"
                : range < LeastRange || !Floats.IsCoordinate(range) ? "range must be positive"
                : null;
            Values[Along] = Values[Across] = Error == null ? 1 / (range * range) : 0;
            Mask = (Mask & ~(1 << Range)) | Axes;
        }

        private void TurnAxesIntoMatrix()
        {
            if (Error != null || (Mask & Axes) == 0)
            {
                return;
            }

            if ((Mask & Axes) != Axes || (Mask & Matrix) != 0)
            {
                Error = "give along, across and degrees, or a matrix";
                return;
            }

            try
            {
                Metric metric = Metric.FromAxes(Values[Along], Values[Across], Values[Degrees], 0);
                Values[Xx] = metric.Xx;
                Values[Xy] = metric.Xy;
                Values[Yy] = metric.Yy;
                Mask = (Mask & ~Axes) | Matrix;
            }
            catch (ArgumentException refusal)
            {
                Error = refusal.Message;
            }
        }
    }
}
