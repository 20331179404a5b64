using System;
using Hqvp.Protocol;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// What a probe remembers through deep sleep. Managed code can keep it only in flash, so it is written only when
    /// it has changed, which on an ordinary wake it has not.
    /// </summary>
    internal sealed class ProbeMemory
    {
        // The record: its version, the two counts, and the period.
        private const int Version = 1, FailuresAt = 1, ResetsAt = 2, PeriodAt = 3, RecordBytes = PeriodAt + sizeof(int);

        private readonly SavedState _state;
        private byte[] _saved;

        internal ProbeMemory(ISlots slots, BoardSettings settings)
        {
            // The date of provisioning stands for the whole file, whose checksum would be a tenth of a wake.
            _state = new SavedState(slots, Bytes.Of(settings.Provisioned + settings.EverySeconds.ToString()));
            if (_state.Stored is { Length: RecordBytes } record && record[0] == Version)
            {
                Failures = record[FailuresAt];
                Resets = record[ResetsAt];
                CommandedSeconds = BitConverter.ToInt32(record, PeriodAt);
            }

            _saved = Encode();
        }

        /// <summary>The wakes in a row whose report did not reach the broker.</summary>
        internal int Failures { get; set; }

        /// <summary>The resets in a row that came before a report had succeeded or failed.</summary>
        internal int Resets { get; set; }

        /// <summary>The period that a command has set, or 0.</summary>
        internal int CommandedSeconds { get; set; }

        internal void SaveIfChanged()
        {
            byte[] record = Encode();
            if (!Bytes.Same(record, _saved))
            {
                _state.Poll(_saved = record);
            }
        }

        private static byte Saturate(int count) => (byte)(count < byte.MaxValue ? count : byte.MaxValue);

        private byte[] Encode()
        {
            byte[] record = new byte[RecordBytes];
            record[0] = Version;
            record[FailuresAt] = Saturate(Failures);
            record[ResetsAt] = Saturate(Resets);
            BitConverter.GetBytes(CommandedSeconds).CopyTo(record, PeriodAt);
            return record;
        }
    }
}
