using System;
using System.IO;
using System.Threading;
using Hqvp.Board;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using nanoFramework.Runtime.Native;

namespace Hqvp.Firmware
{
    /// <summary>Starts the board. The main thread runs the node; the link and the watchdog have one each.</summary>
    internal sealed class Program
    {
        private const int TickMillis = 20;
        private const int SettingsRetryMillis = 5000;

        private readonly Clock _clock = new();
        private readonly Inbox _inbox = new();
        private readonly Watchdog _watchdog = new();
        private readonly Wifi _wifi;
        private readonly BrokerLink _link;
        private readonly Node _node;
        private readonly SavedState _state;
        private int _freeHeap;

        private Program(byte[] settingsFile)
        {
            Random random = new();
            BoardSettings settings = new(settingsFile);
            _wifi = new Wifi(settings.Ssid, settings.WifiPassword);
            _link = new BrokerLink(settings, _wifi, _inbox, _watchdog, _clock, new Backoff(random));
            _node = settings.CreateNode(random.Next(), _link, _clock);
            _state = new SavedState(new FlashSlots(), settingsFile);
        }

        public static void Main() => WaitForSettings().Run();

        // A reboot cannot mend the file. The reason is repeated for whoever opens the console later, and a file
        // that is deployed meanwhile is picked up.
        private static Program WaitForSettings()
        {
            while (true)
            {
                try
                {
                    return new Program(ReadSettings());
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

        private void Run()
        {
            if (_state.Restore(_node))
            {
                Log.Write("restored what was set before the power went");
            }

            Log.Write("node " + _node.Id + " starts");
            Application.Attach(_node);
            new Thread(Watch).Start();
            new Thread(() => _link.Run(_node)).Start();

            int polledAt = _clock.Milliseconds;
            while (true)
            {
                // If this keeps failing, as when memory has run out, the watchdog finds the node stuck.
                try
                {
                    _inbox.DeliverTo(_node);
                    _node.Tick();
                    if (_clock.Milliseconds - polledAt >= SavedState.PollMillis)
                    {
                        polledAt = _clock.Milliseconds;
                        _node.SetHealth(_freeHeap, _wifi.Signal);
                        _state.Poll(_node.Saved);
                    }

                    _watchdog.FeedNode();
                }
                catch (Exception e)
                {
                    Log.Write("fault: " + e.Message);
                }

                Thread.Sleep(TickMillis);
            }
        }

        private void Watch()
        {
            try
            {
                string? reason = null;
                while (reason == null)
                {
                    _freeHeap = (int)nanoFramework.Runtime.Native.GC.Run(false);
                    Thread.Sleep(Watchdog.CheckMillis);
                    reason = _watchdog.Check(_freeHeap);
                }

                Log.Write("rebooting: " + reason);
            }
            catch (OutOfMemoryException)
            {
                // Reason enough, with no memory left to say so.
            }

            Power.RebootDevice();
        }
    }
}
