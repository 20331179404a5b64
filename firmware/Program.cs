using System;
using System.IO;
using System.Text;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using Hqvp.Protocol;
using nanoFramework.Runtime.Native;

namespace Hqvp.Firmware
{
    /// <summary>Starts the node on a thread of its own and then is its watchdog, or runs one wake of a probe.</summary>
    internal static class Program
    {
        private const int SettingsRetryMillis = 5000;
        private const int RebootRetryMillis = 1000;

        // That of the slowest chip, the C3. The node only tells boards from desktops by it.
        private const int InstructionsPerSecond = 100_000;

        public static void Main()
        {
            Bytes.NativeEncoder = Encoding.UTF8.GetBytes;
            Watchdog watchdog = new();
            NodeLoop loop = WaitForSettings(watchdog);

            // A thread never moves, so garbage that lay before it would leave a gap for good.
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
                    reason = watchdog.Check();
                }

                Log.Write("rebooting: " + reason);
            }
            catch (OutOfMemoryException)
            {
                // Reason enough, with no memory left to say so.
            }

            // With no memory for its frame, a call throws or is skipped. So keep at it.
            while (true)
            {
                try
                {
                    Power.RebootDevice();
                    Thread.Sleep(RebootRetryMillis);
                }
                catch (OutOfMemoryException)
                {
                    // The runtime compacts the heap after such a failure.
                }
            }
        }

        // A reboot cannot mend the file. The reason is repeated for whoever opens the console later, and a file
        // that is deployed meanwhile is picked up.
        private static NodeLoop WaitForSettings(Watchdog watchdog)
        {
            while (true)
            {
                try
                {
                    byte[] file = Files.Read(BoardSettings.Path) ?? throw new IOException("no such file");
                    BoardSettings settings = new(file);
                    Equipment.Load(settings);
#if !HQVP_NO_SENSORS
                    if (settings.Sleeps)
                    {
                        DeepSleep.ReportAndSleep(settings);
                    }
#endif

                    return Assemble(settings, new SavedState(new FlashSlots(), file), watchdog);
                }
                catch (Exception e)
                {
                    Log.Write("cannot start: " + BoardSettings.Path + ": " + e.Message + ". Run hqvp provision.");
                    Thread.Sleep(SettingsRetryMillis);
                }
            }
        }

        // Each part copies the settings that it needs, so the file and the rest of them leave the heap.
        private static NodeLoop Assemble(BoardSettings settings, SavedState state, Watchdog watchdog)
        {
            Random random = new();
            Runtime runtime = new();
            Wifi wifi = new(settings);
            Inbox inbox = new(watchdog, runtime);
            Outbox outbox = new(runtime);
            Node node = settings.CreateNode(random.Next(), outbox, runtime);
            node.SetSpeed(InstructionsPerSecond);
            if (state.Restore(node))
            {
                Log.Write("restored what was set before the power went");
            }

            Broker broker = new(settings, wifi, runtime);
            Housekeeping housekeeping = new(node, state, watchdog, wifi, runtime);
            BrokerLink link = new(node, broker, inbox, outbox, new Backoff(random), watchdog, runtime);
            IChore[] chores = Equipment.CreateChore(node, settings, runtime) is { } sensors
                ? new[] { housekeeping, link, sensors }
                : new IChore[] { housekeeping, link };
            Log.Write("node " + node.Id + " starts");
            return new NodeLoop(node, inbox, outbox, chores, watchdog, runtime) { OnStart = Application.Attach };
        }
    }
}
