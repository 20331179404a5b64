using System;
using Hqvp.Nodes;

namespace Hqvp.Firmware
{
    /// <summary>Time since power-up. The date is of no use for timeouts: it jumps when a time server answers.</summary>
    internal sealed class Clock : IClock
    {
        public int Milliseconds => (int)Environment.TickCount64;
    }
}
