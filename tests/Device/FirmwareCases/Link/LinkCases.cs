using System;
using Hqvp.Board;
using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Cases
{
    /// <summary>Logging in, judging the link, coming back, and the loop that does it.</summary>
    public static class LinkCases
    {
        public static void ItLogsInWithItsHardwareAddressAndItsWill()
        {
            ScriptedBoard board = new();
            ScriptedChannel channel = board.Platform.AddBroker();

            Check.That(board.RunUntil(isUp: true) <= 200 && board.HasSaid("connected to 192.0.2.1"), "at once");
            string login = (string)channel.Sent[0]!;
            Check.That(login == "connect n1-24-6F-28-00-AB-01 n1 hqvp/v1/bench/node/n1/status 8", login);
        }

        public static void EachFailureIsExplainedAndItsSocketClosed()
        {
            ScriptedBoard board = new();
            ScriptedChannel refusing = board.Platform.AddBroker(code: 5), other = board.Platform.AddBroker(code: 3);
            ScriptedChannel hangingUp = new() { IsAtEnd = true };
            board.Platform.Channels.Add(hangingUp);
            board.Run(8000);

            Check.That(
                board.HasSaid("the broker refused the user name or password\n"
                    + "cannot connect: the broker hung up with code 3\n"
                    + "cannot connect: the port is open, but no MQTT broker answers; does it want TLS?\n"
                    + "cannot connect: nothing answers"),
                board.Platform.Console);
            Check.That(refusing.IsClosed && other.IsClosed && hangingUp.IsClosed && !board.IsUp, "closed");
        }

        public static void ALoginThatRunsOutOfMemoryBlamesTheHeapAndNotTheBroker()
        {
            ScriptedBoard board = new();
            string? reason = null;
            for (int check = 0; check < 6; check++)
            {
                board.Platform.AddBroker().FailsToWait = true;
                board.Run(Watchdog.CheckMillis);
                reason = board.Watchdog.Check();
            }

            Check.That(reason == "low heap" && !board.HasSaid("no MQTT broker answers"), board.Platform.Console);
        }

        public static void ItIsBackWithinTenSecondsOfItsBrokerHoweverOftenThatRestarts()
        {
            ScriptedBoard board = new();
            for (int restart = 0; restart < 6; restart++)
            {
                board.Connect().IsBroken = true;
                board.Run(2000 + (3000 * restart));
                Check.That(!board.IsUp, "down");
            }
        }

        public static void SilenceOrARefusedSubscriptionEndsTheLink()
        {
            ScriptedBoard board = new();
            board.Connect();
            int millis = board.RunUntil(isUp: false);
            Check.That(millis is >= 17000 and <= 18200 && board.HasSaid("link lost: no traffic"), "three heartbeats");

            board.Connect().Script(0x90, 4, 0, 1, 0, 0x80);
            Check.That(board.RunUntil(isUp: false) <= 1100 && board.HasSaid("refused a subscription"), "refused");
        }

        public static void TheKeepAliveIsTwoHeartbeatsAndAPingIsDueOnlyWhenTheyHaveSlowed()
        {
            Check.That(new LinkMonitor(100).KeepAliveSeconds == 8, "the least");
            Check.That(new LinkMonitor(600000).KeepAliveSeconds == 1200, "two heartbeats");
            LinkMonitor monitor = new(4000);
            for (int second = 0; second <= 18; second++)
            {
                int departures = 1 + ((second < 12 ? second : 12) / 4);
                Check.That(monitor.IsPingDue(departures, 1000 * second) == (second == 18), "after 6 quiet seconds");
            }
        }

        public static void TlsWaitsForTheDateAndStartsNoHandshakeWithABrokerThatHangs()
        {
            ScriptedBoard board = new(usesTls: true);
            board.Run(0);
            Check.That(board.HasSaid("TLS needs the date"), "no date");

            board.Platform.UnixSeconds = 1800000000;
            ScriptedChannel hanging = new(), living = new() { IsAtEnd = true };
            board.Platform.Channels.Add(hanging);
            board.Platform.Channels.Add(living);
            board.Platform.AddBroker();
            board.RunUntil(isUp: true);

            Check.That(board.HasSaid("nothing answers in TLS") && hanging.CountSent("15-03-03") == 1, "asked first");
            Check.That(board.IsUp && hanging.IsClosed && living.IsClosed, "the second attempt");
        }

        public static void OnlyAScarceHeapIsCompactedBetweenTurns()
        {
            ScriptedBoard board = new();
            board.Connect();
            for (int scarce = 0; scarce <= 1; scarce++)
            {
                board.Platform.FreeBytes = Headroom.ScarceBytes - scarce;
                board.Platform.Compactions = 0;
                board.Run(200);
                Check.That(board.Platform.Compactions > 0 == (scarce == 1), "below the limit");
            }
        }

        public static void TheNodeRunsWhateverTheApplicationOrAChoreThrows()
        {
            ThrowingChore chore = new();
            ScriptedBoard board = new(extra: chore);
            board.Platform.AddBroker().IsAtEnd = true;
            chore.Loop = board.Loop;
            board.Loop.OnStart = _ => throw new InvalidOperationException("no sensor");
            board.Loop.Run();

            Check.That(board.HasSaid("fault in Application.Attach: no sensor\nfault: first"), board.Platform.Console);
            Check.That(board.HasSaid("connected") && board.Platform.Compactions > 0, "the other chore ran");
        }

        private sealed class ThrowingChore : IChore
        {
            internal NodeLoop? Loop;
            private int _runs;

            public int Run()
            {
                Loop!.IsStopped = ++_runs == 3;
                throw _runs == 1 ? new InvalidOperationException("first") : new OutOfMemoryException();
            }
        }
    }
}
