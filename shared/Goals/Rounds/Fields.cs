using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Goals.Rounds
{
    /// <summary>Reads the four-byte fields of a <see cref="Packet"/>, one after the other.</summary>
    internal sealed class Fields
    {
        internal const int Size = 4;
        private const float GreatestFloat = 1e31f;

        private readonly byte[] _payload;
        private int _at;

        /// <summary>Opens a message that must have at least so many fields after its version.</summary>
        internal Fields(byte[] payload, int leastCount)
        {
            _payload = payload;
            IsSound = payload.Length > Size * leastCount && payload.Length % Size == 0
                && ReadInt() == Packet.Version;
        }

        /// <summary>False for a wrong length or version, and once a float has been read that is not usable.</summary>
        internal bool IsSound { get; private set; }

        internal int Remaining => (_payload.Length - _at) / Size;

        internal int ReadInt()
        {
            _at += Size;
            return BitConverter.ToInt32(_payload, _at - Size);
        }

        internal float ReadFloat()
        {
            float value = BitConverter.ToSingle(_payload, _at);
            _at += Size;
            bool isUsable = Floats.IsWithin(value, GreatestFloat);
            IsSound &= isUsable;
            return isUsable ? value : 0;
        }
    }
}
