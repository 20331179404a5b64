using Hqvp.Firmware.Portable;

namespace Hqvp.Tests.Cases
{
    public static class KeepAliveCases
    {
        public static void ThePeriodIsTwoHeartbeatsAndAtLeastEightSeconds() => Check.That(
            new KeepAlive(100).Seconds == 8 && new KeepAlive(4000).Seconds == 8
            && new KeepAlive(600000).Seconds == 1200,
            "the periods");

        public static void ThePeriodIsWrittenIntoAConnectOfAnyLengthAndNothingElse()
        {
            KeepAlive keepAlive = new(600000);
            byte[] brief = { 0x10, 12, 0, 4, 77, 81, 84, 84, 4, 0x26, 0, 0, 0, 0 };
            byte[] lengthy = { 0x10, 0x80, 1, 0, 4, 77, 81, 84, 84, 4, 0xE6, 0, 0, 0, 0 };
            byte[] publish = { 0x30, 12, 0, 4, 77, 81, 84, 84, 4, 0x26, 0, 0, 0, 0 };
            keepAlive.OnSending(brief);
            keepAlive.OnSending(lengthy);
            keepAlive.OnSending(publish);

            Check.That(brief[9] == 0x26 && (brief[10] * 256) + brief[11] == 1200 && brief[12] == 0, "one digit");
            Check.That(lengthy[10] == 0xE6 && (lengthy[11] * 256) + lengthy[12] == 1200, "two digits");
            Check.That(publish[10] == 0 && publish[11] == 0, "a message");
        }

        public static void APingIsDueOnlyWhenTheHeartbeatsHaveSlowed()
        {
            KeepAlive keepAlive = new(4000);
            for (int second = 1; second <= 17; second++)
            {
                Check.That(keepAlive.Poll() == null, "none before the sixth quiet second");
                if (second is 4 or 8 or 12)
                {
                    keepAlive.OnSending(new byte[] { 0x31, 0 });
                }
            }

            byte[] ping = keepAlive.Poll()!;
            Check.That(ping.Length == 2 && ping[0] == 0xC0 && ping[1] == 0, "a PINGREQ");
            keepAlive.OnSending(ping);
            Check.That(keepAlive.Poll() == null, "one is enough");
        }
    }
}
