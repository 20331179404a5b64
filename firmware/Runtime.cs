using System;
using System.Threading;
using Hqvp.Firmware.Portable;

namespace Hqvp.Firmware
{
    /// <summary>nanoCLR's clocks, heap, console and threads.</summary>
    internal sealed class Runtime : IRuntime
    {
        private const int EarliestTrueYear = 2025;

        /// <summary>Time since the boot. The date would not do for timeouts: it jumps when it is set.</summary>
        public int Milliseconds => (int)Environment.TickCount64;

        public long UnixSeconds => DateTime.UtcNow.Year < EarliestTrueYear ? 0 : DateTime.UtcNow.ToUnixTimeSeconds();

        public int FreeBytes => Heap.FreeBytes;

        public void CompactHeap() => Heap.Compact();

        public void Log(string line) => Firmware.Log.Write(line);

        [OwnFrame]
        public void Sleep(int millis) => Thread.Sleep(millis);

        public void Start(ThreadStart work) => new Thread(work).Start();

        public void RunWithin(ThreadStart work, int millis)
        {
            Thread thread = new(work);
            thread.Start();
            if (!thread.Join(millis))
            {
                thread.Abort();
            }
        }
    }
}
