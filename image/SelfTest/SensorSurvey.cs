using System;
using System.Collections;
using Hqvp.Firmware.Portable.Sensors;
using Hqvp.Sensing;

namespace Hqvp.SelfTest
{
    /// <summary>Reads the sensors that <c>hqvp selftest</c> names, and finds out what else is on their buses.</summary>
    internal sealed class SensorSurvey
    {
        internal const string Path = "I:\\selftest.txt";

        // The rest are reserved by the I²C specification.
        private const int FirstAddress = 0x08, LastAddress = 0x77;

        private readonly ISensorBus _bus;

        // Each as "CONTROLLER|ADDRESS": where a sensor was read, and where one was at least heard.
        private readonly ArrayList _identified = new(), _heard = new();
        private string _findings = "";

        private SensorSurvey(ISensorBus bus) => _bus = bus;

        /// <summary>Returns the line that hqvp reads.</summary>
        /// <param name="plan">
        /// Lines of <c>read ENTRY</c> for a sensor that must work, <c>try ENTRY</c> for one that may be there, and
        /// <c>scan bus|CONTROLLER|SDA|SCL</c>.
        /// </param>
        internal static string Run(string plan, ISensorBus bus)
        {
            SensorSurvey survey = new(bus);
            foreach (string line in plan.Split('\n'))
            {
                string entry = line.Substring(line.IndexOf(' ') + 1);
                if (line.StartsWith("scan "))
                {
                    string[] fields = entry.Split('|');
                    survey.Scan(int.Parse(fields[1]), sda: int.Parse(fields[2]), scl: int.Parse(fields[3]));
                }
                else if (line.Length > 0)
                {
                    survey.Read(entry, mustWork: line.StartsWith("read "));
                }
            }

            return "hqvp: selftest sensors: " + survey._findings + ". End.";
        }

        private static string Describe(ArrayList readings)
        {
            string text = "";
            foreach (Reading reading in readings)
            {
                text += (text.Length > 0 ? ", " : "") + reading.Name + " " + reading.Value.ToString("F2")
                    + (reading.Unit.Length > 0 ? " " + reading.Unit : "");
            }

            return text;
        }

        private void Read(string entry, bool mustWork)
        {
            string[] fields = entry.Split('|');
            string place = fields[0] == "adc" ? "" : fields[1] + "|" + fields[4];
            if (!mustWork && _identified.Contains(place))
            {
                return;
            }

            Sensor sensor = new(entry, _bus);
            ArrayList readings = new();
            for (int millis; (millis = sensor.Advance(readings)) != Sensor.Done;)
            {
                _bus.Wait(millis);
            }

            string? fault = sensor.Fault;
            if (fault == null)
            {
                _identified.Add(place);
                Add(sensor.Label + ": " + Describe(readings));
                sensor.Rest();
            }
            else if (mustWork)
            {
                Add("FAILED " + fault);
            }
            else if (!fault.EndsWith(SensorException.NoAnswer) && !fault.EndsWith(SensorException.HeldLow))
            {
                _heard.Add(place);
                Add("perhaps " + fault);
            }
        }

        private void Scan(int controller, int sda, int scl)
        {
            string found = "";
            try
            {
                for (int address = FirstAddress; address <= LastAddress; address++)
                {
                    string place = controller.ToString() + "|" + address.ToString();
                    _bus.Address(controller, sda, scl, address);

                    // Some devices refuse a read until they have measured, and others a command that they do not know.
                    if (_identified.Contains(place) || _heard.Contains(place)
                        || _bus.TryTransfer(null, new byte[1]) || _bus.TryTransfer(new byte[1], null))
                    {
                        found += " 0x" + address.ToString("X2");
                    }
                }
            }
            catch (Exception e)
            {
                found = " " + e.Message;
            }

            Add("on SDA " + sda.ToString() + ", SCL " + scl.ToString() + ":" + (found.Length > 0 ? found : " nothing"));
        }

        private void Add(string finding) => _findings += _findings.Length > 0 ? "; " + finding : finding;
    }
}
