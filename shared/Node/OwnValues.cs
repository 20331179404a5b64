using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// The node's position, metric, share and room. The firmware configures them, commands override them and are saved,
    /// and a goal adjusts the gain for as long as the power lasts.
    /// </summary>
    internal sealed class OwnValues
    {
        internal const int PositionMask = (1 << SetCodec.X) | (1 << SetCodec.Y);
        internal const int MetricMask = SetCodec.Matrix | (1 << SetCodec.Gain);
        internal const int ShareMask = 1 << SetCodec.Share;

        /// <summary>The values in force, in the order of <see cref="SetCodec"/>.</summary>
        internal readonly float[] Values = { 0, 0, 1, 0, 1, 0, 1 };

        // What a reset goes back to.
        private readonly float[] _initial = new float[SetCodec.Count];
        private string? _initialRoom;

        // What is saved: the values given by commands, their mask, and the last settings from the broker.
        // The settings are null while there is nothing to save, and empty while there are only commands.
        private readonly float[] _commanded = new float[SetCodec.Count];
        private int _commandedMask;
        private string? _commandedRoom;
        private byte[]? _settings;
        private byte[]? _saved;
        private bool _isUnsaved;

        internal OwnValues()
        {
            Values.CopyTo(_initial, 0);
        }

        internal Metric Metric { get; private set; } = null!;

        /// <summary>The gain without a goal's adjustment.</summary>
        internal float ConfiguredGain { get; private set; }

        /// <summary>The room that the node was told to be in, until it moves; or null.</summary>
        internal string? Room { get; private set; }

        internal int Resets { get; private set; }

        /// <summary>Null while there is nothing to save, and another array whenever the content has changed.</summary>
        internal byte[]? Saved => _settings == null ? null : _saved ??= Encode(_settings);

        /// <summary>Like <see cref="Saved"/>, but only once for each change, and no copy is kept.</summary>
        internal byte[]? TakeUnsaved()
        {
            byte[]? unsaved = _isUnsaved ? Encode(_settings!) : null;
            _isUnsaved = false;
            return unsaved;
        }

        /// <summary>
        /// Takes values from the firmware. Those that come before the swarm does are what a reset restores.
        /// </summary>
        /// <exception cref="ArgumentException">A value is not usable; nothing has changed.</exception>
        internal void Configure(float[] values, int mask, bool isInitial)
        {
            Change(Values, values, mask);
            if (isInitial)
            {
                Select(values, mask, _initial);
            }
        }

        internal void ConfigureRoom(string? room, bool isInitial)
        {
            Room = room;
            _initialRoom = isInitial ? room : _initialRoom;
        }

        /// <exception cref="ArgumentException">The gain is not usable; nothing has changed.</exception>
        internal void AdjustGain(float gain)
        {
            Require(Floats.InRange(gain), "number out of range");
            Metric = new Metric(Metric.Xx, Metric.Xy, Metric.Yy, gain);
            Values[SetCodec.Gain] = gain;
        }

        /// <summary>Obeys a command whole, and saves it.</summary>
        /// <exception cref="ArgumentException">A value is not usable; nothing has changed.</exception>
        internal void Obey(SetCodec command)
        {
            byte[] none = new byte[0], before = Encode(none);
            if (command.Resets)
            {
                Change(_initial, command.Values, command.Mask);
                ConfiguredGain = Values[SetCodec.Gain];
                Array.Clear(_commanded, 0, SetCodec.Count);
                _commandedMask = 0;
                _commandedRoom = null;
                Room = (command.Mask & PositionMask) == 0 ? _initialRoom : null;
                Resets++;
            }
            else if (command.Mask == 0 && command.Room == null)
            {
                return;
            }
            else
            {
                Change(Values, command.Values, command.Mask);
            }

            Remember(command.Mask, command.Room);
            if (_settings == null || !Bytes.Same(before, Encode(none)))
            {
                Save(_settings ?? none);
            }
        }

        internal void SaveSettings(byte[] message)
        {
            if (_settings == null || !Bytes.Same(message, _settings))
            {
                Save(message);
            }
        }

        /// <summary>Takes back what was saved, and returns its settings if it has any.</summary>
        /// <exception cref="ArgumentException">It is not usable; nothing has changed.</exception>
        internal SwarmSettings? Restore(byte[] saved)
        {
            var values = new float[SetCodec.Count];
            byte[]? message = SavedCodec.Decode(saved, values, out int mask, out string? room);
            Require(message != null, "bad saved state");
            SwarmSettings? settings = message!.Length == 0 ? null : new SwarmSettings(message);
            Change(Values, values, mask);
            Remember(mask, room);
            _settings = message;
            _saved = null;
            return settings;
        }

        private static void Select(float[] values, int mask, float[] into)
        {
            for (int i = 0; i < SetCodec.Count; i++)
            {
                if ((mask & (1 << i)) != 0)
                {
                    into[i] = values[i];
                }
            }
        }

        private static void Require(bool holds, string otherwise)
        {
            if (!holds)
            {
                throw new ArgumentException(otherwise);
            }
        }

        // Puts in force the values that the mask selects, with the rest from the base: all or none.
        private void Change(float[] basis, float[] values, int mask)
        {
            var next = new float[SetCodec.Count];
            basis.CopyTo(next, 0);
            Select(values, mask, next);
            for (int i = 0; i < SetCodec.Count; i++)
            {
                bool isInRange = i <= SetCodec.Y ? Floats.IsCoordinate(next[i]) : Floats.InRange(next[i]);
                Require(isInRange, "number out of range");
            }

            Require(next[SetCodec.Share] > 0, "share must be positive");
            Metric = new Metric(next[SetCodec.Xx], next[SetCodec.Xy], next[SetCodec.Yy], next[SetCodec.Gain]);
            Room = next[SetCodec.X] == Values[SetCodec.X] && next[SetCodec.Y] == Values[SetCodec.Y] ? Room : null;
            next.CopyTo(Values, 0);
            if ((mask & (1 << SetCodec.Gain)) != 0)
            {
                ConfiguredGain = next[SetCodec.Gain];
            }
        }

        private void Remember(int mask, string? room)
        {
            Room = room == null ? Room : room == "" ? null : room;
            _commandedRoom = room ?? (Room == null && _commandedRoom != "" ? null : _commandedRoom);

            // Part of a matrix means nothing without the rest.
            mask |= (mask & SetCodec.Matrix) == 0 ? 0 : SetCodec.Matrix;
            _commandedMask |= mask;
            Select(Values, mask, _commanded);
        }

        private byte[] Encode(byte[] settings) =>
            SavedCodec.Encode(_commandedMask, _commanded, _commandedRoom, settings);

        private void Save(byte[] settings)
        {
            _settings = settings;
            _saved = null;
            _isUnsaved = true;
        }
    }
}
