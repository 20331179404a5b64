using System;
using System.IO;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using nanoFramework.Runtime.Native;

namespace Hqvp.Firmware
{
    /// <summary>Starts the node on a thread of its own, and then is its watchdog.</summary>
    internal static class Program
    {
        private const int SettingsRetryMillis = 5000;

        public static void Main()
        {
            Watchdog watchdog = new();
            NodeLoop loop = WaitForSettings(watchdog);
            Heap.Compact();

            // The application's code runs on other threads only, so nothing that it does can keep the watch from
            // starting.
            Thread.CurrentThread.Priority = ThreadPriority.Highest;
            new Thread(loop.Run).Start();
            try
            {
                string? reason = null;
                while (reason == null)
                {
                    Thread.Sleep(Watchdog.CheckMillis);
                    reason = watchdog.Check(Heap.TakeMostFree());
                }

                Log.Write("rebooting: " + reason);
            }
            catch (OutOfMemoryException)
            {
                // Reason enough, with no memory left to say so.
            }

            Power.RebootDevice();
        }

        // A reboot cannot mend the file. The reason is repeated for whoever opens the console later, and a file
        // that is deployed meanwhile is picked up.
        private static NodeLoop WaitForSettings(Watchdog watchdog)
        {
            while (true)
            {
                try
                {
                    return Assemble(ReadSettings(), watchdog);
                }
                catch (Exception e)
                {
                    Log.Write("cannot start: " + BoardSettings.Path + ": " + e.Message + ". Run hqvp provision.");
                    Thread.Sleep(SettingsRetryMillis);
                }
            }
        }

        private static byte[] ReadSettings() =>
            File.Exists(BoardSettings.Path)
                ? File.ReadAllBytes(BoardSettings.Path)
                : throw new IOException("no such file");

        // Each part copies the settings that it needs, so the file and the rest of them leave the heap.
        private static NodeLoop Assemble(byte[] settingsFile, Watchdog watchdog)
        {
            BoardSettings settings = new(settingsFile);
            Random random = new();
            Clock clock = new();
            Wifi wifi = new(settings.Ssid, settings.WifiPassword);
            BrokerLink link = new(new Broker(settings), wifi, watchdog, clock, new Backoff(random));
            Node node = settings.CreateNode(random.Next(), link, clock);
            SavedState state = new(new FlashSlots(), settingsFile);
            if (state.Restore(node))
            {
                Log.Write("restored what was set before the power went");
            }

            Log.Write("node " + node.Id + " starts");
            return new NodeLoop(node, link, state, watchdog, clock);
        }
    }
}
