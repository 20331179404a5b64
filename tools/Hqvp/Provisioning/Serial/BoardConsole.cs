using System.IO.Ports;

namespace Hqvp.Cli.Provisioning.Serial;

/// <summary>Reads the lines that a board prints. It follows a port that goes away and comes back.</summary>
internal sealed class BoardConsole(string port, int baud)
{
    /// <summary>The speed of every runtime that docs/guides/bench.md lists.</summary>
    public const int UsualBaud = 921600;

    private const int PollMillis = 200;

    // As esptool holds it, which is long enough for native USB too.
    private const int ResetMillis = 200;

    /// <summary>Told when the port is opened, lost or cannot reset the board.</summary>
    public Action<string> Notify { get; init; } = _ => { };

    public void RequirePort()
    {
        if (IsAbsent())
        {
            throw new RunFailedException($"there is no port {port}. {SerialPorts.Describe()}");
        }
    }

    /// <summary>Hands over each line, and returns when stopped. Only the first opening can fail.</summary>
    public Task FollowAsync(bool reset, Action<string> onLine, CancellationToken stop) => Task.Factory.StartNew(
        () => Follow(reset, onLine, stop),
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private static bool IsPortFault(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException;

    private void Follow(bool reset, Action<string> onLine, CancellationToken stop)
    {
        RequirePort();
        SerialPort? serial = TryOpen() ?? throw new RunFailedException(
            $"cannot open {port} at {baud} baud. Close other programs on it, and on Linux join the group dialout.");
        if (reset && !TryReset(serial))
        {
            Notify("This port cannot restart the board: press its reset button to see it start.");
        }

        Notify($"Listening to {port} at {baud} baud.");
        while (serial is not null)
        {
            using (serial)
            {
                ReadUntilLost(serial, onLine, stop);
            }

            serial = stop.IsCancellationRequested ? null : WaitForReturn(stop);
        }
    }

    private SerialPort? WaitForReturn(CancellationToken stop)
    {
        Notify($"{port} is gone; waiting for it.");
        while (!stop.WaitHandle.WaitOne(PollMillis))
        {
            if (TryOpen() is { } serial)
            {
                Notify($"{port} is back.");
                return serial;
            }
        }

        return null;
    }

    private bool IsAbsent() => OperatingSystem.IsWindows()
        ? !SerialPort.GetPortNames().Contains(port, StringComparer.OrdinalIgnoreCase)
        : !File.Exists(port);

    // A board's reset circuit acts only while DTR and RTS differ, and the system raises both on opening. A port with no
    // such lines opens only if they are left alone.
    private SerialPort? TryOpen() => TryOpen(raised: true) ?? TryOpen(raised: false);

    private SerialPort? TryOpen(bool raised)
    {
        SerialPort serial = new() { BaudRate = baud, DtrEnable = raised, RtsEnable = raised, ReadTimeout = PollMillis };
        try
        {
            serial.PortName = port;
            serial.Open();
            return serial;
        }
        catch (Exception error) when (IsPortFault(error))
        {
            serial.Dispose();
            return null;
        }
    }

    private static bool TryReset(SerialPort serial)
    {
        try
        {
            serial.DtrEnable = false;
            Thread.Sleep(ResetMillis);
            serial.RtsEnable = false;

            // Windows' driver for native USB sends RTS only along with DTR.
            serial.DtrEnable = false;
            return true;
        }
        catch (Exception error) when (IsPortFault(error))
        {
            return false;
        }
    }

    private void ReadUntilLost(SerialPort serial, Action<string> onLine, CancellationToken stop)
    {
        ConsoleDecoder decoder = new();
        byte[] buffer = new byte[1024];
        while (!stop.IsCancellationRequested && TryRead(serial, buffer) is { } count)
        {
            foreach (byte next in buffer.AsSpan(0, count))
            {
                if (decoder.Take(next) is { } line)
                {
                    onLine(line);
                }
            }
        }
    }

    /// <summary>How many bytes came, or null if the port is lost.</summary>
    private int? TryRead(SerialPort serial, byte[] buffer)
    {
        try
        {
            return serial.Read(buffer, 0, buffer.Length) is > 0 and int count ? count : null;
        }
        catch (TimeoutException)
        {
            return IsAbsent() ? null : 0;
        }
        catch (Exception error) when (IsPortFault(error) || error is OperationCanceledException)
        {
            return null;
        }
    }
}
