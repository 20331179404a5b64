using System;
using System.Collections;
using Hqvp.Firmware.Portable.Sensors;

namespace Hqvp.Tests.Cases
{
    /// <summary>
    /// I²C devices that answer from a script, in simulated time. As real ones do, they refuse a command that they do
    /// not know, and a read that comes before the answer is ready. Bytes are written in hexadecimal.
    /// </summary>
    internal sealed class SimulatedBus : ISensorBus
    {
        private readonly ArrayList _script = new();
        private int _address, _askedAt;
        private string _command = "";

        internal int Millis { get; private set; }

        /// <summary>Every command so far, each after a space.</summary>
        internal string Commands { get; set; } = "";

        /// <summary>The controller and the pins of the last transfer.</summary>
        internal string Wiring { get; private set; } = "";

        internal bool IsHeldLow { get; set; }

        internal int AdcPin { get; set; }

        internal int AdcCount { get; set; }

        /// <summary>Has a device take a command. A later line replaces an earlier one.</summary>
        /// <param name="command">Empty for a read that no command came before.</param>
        /// <param name="reply">Null has the device refuse the command.</param>
        internal SimulatedBus On(int address, string command, string? reply = "", int afterMillis = 0)
        {
            _script.Insert(0, new Line(address, command, reply, afterMillis));
            return this;
        }

        internal void Unplug() => _script.Clear();

        public void Address(int controller, int sda, int scl, int address)
        {
            Wiring = controller.ToString() + " " + sda.ToString() + " " + scl.ToString();
            _address = address;
            _command = "";
        }

        public bool TryTransfer(byte[]? write, byte[]? read)
        {
            if (IsHeldLow)
            {
                throw new SensorException(SensorException.HeldLow);
            }

            if (write != null)
            {
                _command = "";
                foreach (byte next in write)
                {
                    _command += next.ToString("X2");
                }

                Commands += " " + _command;
                _askedAt = Millis;
            }

            Line? line = FindLine();
            if (line?.Reply == null || (read != null && Millis - _askedAt < line.AfterMillis))
            {
                return false;
            }

            // A line that nobody drives reads high.
            for (int i = 0; read != null && i < read.Length; i++)
            {
                read[i] = 2 * i < line.Reply.Length ? Convert.ToByte(line.Reply.Substring(2 * i, 2), 16) : (byte)0xFF;
            }

            return true;
        }

        public int ReadAdc(int pin) => pin == AdcPin ? AdcCount : throw new SensorException("not a pin of ADC1");

        public void Wait(int millis) => Millis += millis;

        private Line? FindLine()
        {
            foreach (Line line in _script)
            {
                if (line.Address == _address && line.Command == _command)
                {
                    return line;
                }
            }

            return null;
        }

        private sealed class Line
        {
            internal readonly int Address, AfterMillis;
            internal readonly string Command;
            internal readonly string? Reply;

            internal Line(int address, string command, string? reply, int afterMillis)
            {
                Address = address;
                Command = command;
                Reply = reply;
                AfterMillis = afterMillis;
            }
        }
    }
}
