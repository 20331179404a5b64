using System;
using Hqvp.Nodes;
using Hqvp.Protocol;

namespace Hqvp.Firmware.Portable
{
    /// <summary>Two places in flash, numbered 0 and 1.</summary>
    internal interface ISlots
    {
        /// <summary>The slot's bytes; none if it was never written or cannot be read.</summary>
        byte[] Read(int slot);

        /// <summary>Replaces the slot's bytes. Returns false if that failed.</summary>
        bool Write(int slot, byte[] record);
    }

    /// <summary>
    /// Keeps the node's saved bytes across a power cut. Writes alternate between two slots, so a cut spoils only the
    /// record being written. A record is a sequence byte, the node's versioned bytes and a checksum.
    /// </summary>
    internal sealed class SavedState
    {
        internal const int PollMillis = LinkMonitor.PollMillis;

        // Against wear: after a burst, one write a minute, however often the node is set.
        internal const int BurstWrites = 30;
        internal const int PollsPerWrite = 60000 / PollMillis;

        private const int FullCredit = BurstWrites * PollsPerWrite;
        private const int ChecksumBytes = 4;

        /// <summary>The node's bytes as they were in flash at power-up, until they are restored; or null.</summary>
        internal byte[]? Stored;

        private readonly ISlots _slots;
        private readonly int _seed;
        private byte[]? _unwritten;
        private int _sequence;
        private int _credit = FullCredit;

        /// <summary>Loads the newest whole record that was written under this very settings file.</summary>
        internal SavedState(ISlots slots, byte[] settingsFile)
        {
            _slots = slots;

            // Provisioning changes the file, which fails the checksums of everything saved before.
            _seed = Bytes.Hash(settingsFile, settingsFile.Length);
            for (int slot = 0; slot < 2; slot++)
            {
                byte[] record = slots.Read(slot);
                int end = record.Length - ChecksumBytes;
                if (end > 1
                    && BitConverter.ToInt32(record, end) == (_seed ^ Bytes.Hash(record, end))
                    && (Stored == null || record[0] == ((_sequence + 1) & 0xFF)))
                {
                    _sequence = record[0];
                    Stored = new byte[end - 1];
                    Array.Copy(record, 1, Stored, 0, end - 1);
                }
            }
        }

        /// <summary>Gives a new node what was saved. Returns whether there was anything.</summary>
        internal bool Restore(Node node)
        {
            bool restored = Stored != null && node.Restore(Stored);
            Stored = null;
            return restored;
        }

        /// <summary>Call every <see cref="PollMillis"/> with the node's bytes if they have changed.</summary>
        internal void Poll(byte[]? changed)
        {
            byte[]? saved = _unwritten = changed ?? _unwritten;
            if (_credit < FullCredit)
            {
                _credit++;
            }

            if (saved == null || _credit < PollsPerWrite)
            {
                return;
            }

            _credit -= PollsPerWrite;
            int sequence = (_sequence + 1) & 0xFF;
            int end = 1 + saved.Length;
            byte[] record = new byte[end + ChecksumBytes];
            record[0] = (byte)sequence;
            saved.CopyTo(record, 1);
            BitConverter.GetBytes(_seed ^ Bytes.Hash(record, end)).CopyTo(record, end);

            // After a failure the same slot is tried again: the other one holds the only good record.
            if (_slots.Write(sequence & 1, record))
            {
                _sequence = sequence;
                _unwritten = null;
            }
        }
    }
}
