using System;

namespace Hqvp.Firmware
{
    /// <summary>The serial console. Unlike Debug.WriteLine, this is still there in a release build.</summary>
    internal static class Log
    {
        public static void Write(string line) => Console.WriteLine("hqvp: " + line);
    }
}
