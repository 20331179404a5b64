using System;
using System.Runtime.CompilerServices;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // Changes to the node's own values: by the firmware, by set commands, and from what was saved.
    public sealed partial class Node
    {
        // The node's own values, then the other way to give the matrix. A mask has a bit for each.
        private const string Keys = "x y xx xy yy mu share along across degrees";
        private const int ShareAt = 6;
        private const int OwnCount = 7;
        private const int KeyCount = 10;
        private const int PositionMask = 0x3;
        private const int MatrixMask = 0x1C;
        private const int GainMask = 0x20;
        private const int AxesMask = 0x380;

        // The version, the mask and the values.
        private const int SavedHeaderLength = 8 + (4 * OwnCount);

        // What is saved: the values given by commands, their mask, and the last settings message.
        private readonly float[] _given = new float[OwnCount];
        private int _mask;
        private byte[] _message = new byte[0];
        private byte[]? _saved;

        /// <summary>
        /// What to keep across a power cut: the values given by set commands and the last settings from the broker.
        /// Null while there is nothing, and another array whenever the content has changed.
        /// </summary>
        public byte[]? Saved => _saved;

        /// <summary>
        /// Takes back what <see cref="Saved"/> held. False, with nothing changed, if that is unusable.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public bool Restore(byte[] saved)
        {
            try
            {
                var values = new float[OwnCount];
                Require(
                    saved.Length >= SavedHeaderLength && BitConverter.ToInt32(saved, 0) == Packet.Version
                    && Bytes.TryReadFloats(saved, 8, values),
                    "");
                var message = new byte[saved.Length - SavedHeaderLength];
                Array.Copy(saved, SavedHeaderLength, message, 0, message.Length);
                SwarmSettings settings = message.Length == 0 ? _settings : new SwarmSettings(message);
                Command(values, saved[4]);
                _message = message;
                _saved = saved;
                Use(settings);
                return true;
            }
            catch (ArgumentException)
            {
                return false;
            }
        }

        /// <summary>
        /// Takes the values that the mask selects, all or none. <paramref name="values"/> starts at the node's value
        /// number <paramref name="first"/>.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        private void Change(float[] values, int mask, int first)
        {
            var own = new float[OwnCount];
            for (int i = 0; i < OwnCount; i++)
            {
                own[i] = (mask & (1 << i)) == 0 ? _own[i] : values[i - first];
                Require(i < 2 ? Floats.IsCoordinate(own[i]) : Floats.InRange(own[i]), "number out of range");
            }

            Require(own[ShareAt] > 0, "share must be positive");
            _metric = new Metric(own[2], own[3], own[4], own[5]);
            Peers.Changed |= own[ShareAt] != Share;
            own.CopyTo(_own, 0);
            ReadClock();
            Peers.Put(0, own);
            _link.WakeAt = 0;
        }

        private void Command(float[] values, int mask)
        {
            Change(values, mask, 0);

            // Part of a matrix means nothing without the rest.
            mask |= (mask & MatrixMask) == 0 ? 0 : MatrixMask;
            _mask |= mask;
            for (int i = 0; i < OwnCount; i++)
            {
                if ((mask & (1 << i)) != 0)
                {
                    _given[i] = _own[i];
                }
            }
        }

        private void Save()
        {
            byte[] saved = new Packet(SavedHeaderLength + _message.Length)
                .Add(_mask).Add(_given, 0, OwnCount).Add(_message).Payload;
            if (_saved == null || !Bytes.Same(saved, _saved))
            {
                _saved = saved;
            }
        }

        private bool OnSet(byte[] payload)
        {
            if (payload.Length == 0)
            {
                return true; // a retained command being cleared
            }

            string[] keys = Keys.Split(' ');
            var json = new JsonReader(payload);
            var values = new float[KeyCount];
            string request = "";
            string? error = null;
            int mask = 0;

            // Reading goes on after an error, so that the answer can name its request.
            while (json.Next())
            {
                int i = Array.IndexOf(keys, json.Key);
                if (json.Key == "request")
                {
                    request = json.Text ?? json.Raw;
                }
                else if (i < 0 || !json.IsNumber)
                {
                    error ??= (i < 0 ? "unknown key: " : "bad number: ") + json.Key;
                }
                else
                {
                    values[i] = json.Number;
                    mask |= 1 << i;
                }
            }

            try
            {
                Require(error == null, error!);
                Require(!json.Failed, "not flat JSON of at most 512 bytes");
                if ((mask & AxesMask) != 0)
                {
                    Require(
                        (mask & (AxesMask | MatrixMask)) == AxesMask, "give along, across and degrees, or a matrix");
                    Metric metric = Metric.FromAxes(values[7], values[8], values[9], 0);
                    values[2] = metric.Xx;
                    values[3] = metric.Xy;
                    values[4] = metric.Yy;
                    mask ^= AxesMask | MatrixMask;
                }

                if (mask != 0)
                {
                    Command(values, mask);
                    Save();
                }
            }
            catch (ArgumentException refusal)
            {
                error = refusal.Message;
            }

            JsonWriter answer = new JsonWriter().Text("request", request).Flag("ok", error == null);
            for (int i = 0; error == null && i < OwnCount; i++)
            {
                answer.Number(keys[i], _own[i]);
            }

            _link.Publish(Topics.Answer, (error == null ? answer : answer.Text("error", error)).ToBytes(), false);
            return error == null;
        }
    }
}
