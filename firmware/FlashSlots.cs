using System;
using Hqvp.Firmware.Portable;

namespace Hqvp.Firmware
{
    /// <summary>Two files on the internal drive. The node runs on without them if the drive fails.</summary>
    internal sealed class FlashSlots : ISlots
    {
        public byte[] Read(int slot)
        {
            try
            {
                return Files.Read(PathOf(slot)) ?? new byte[0];
            }
            catch (Exception e)
            {
                Log.Write("cannot read " + PathOf(slot) + ": " + e.Message);
                return new byte[0];
            }
        }

        public bool Write(int slot, byte[] record)
        {
            try
            {
                Files.Write(PathOf(slot), record);
                return true;
            }
            catch (Exception e)
            {
                Log.Write("cannot write " + PathOf(slot) + ": " + e.Message);
                return false;
            }
        }

        private static string PathOf(int slot) => slot == 0 ? "I:\\saved0.bin" : "I:\\saved1.bin";
    }
}
